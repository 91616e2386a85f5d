namespace MLNet.TreeFlow;

/// <summary>A fitted classifier of two classes: it scores, labels and explains rows.</summary>
/// <inheritdoc cref="PolyaTreeBinaryTrainer" path="/remarks"/>
public sealed class PolyaTreeBinaryTransformer : PolyaTreeClassifierTransformer
{
    internal PolyaTreeBinaryTransformer(InputSet features, PolyaTreeClassifierModel model, FitRecord record)
        : base(features, model, Outputs(features, model), ScoreAnnotations.Binary, record)
    {
    }

    internal static PolyaTreeBinaryTransformer Read(ModelReader reader, FitRecord record)
    {
        var (features, model) = ReadShared(reader);
        ModelReader.Require(model.ClassCount == 2, "a binary classifier has more than two classes");
        return new(features, model, record);
    }

    private static OutputColumn[] Outputs(InputSet features, PolyaTreeClassifierModel model)
    {
        var score = new Calculation(1, (rows, results) =>
        {
            Span<double> logs = stackalloc double[2];
            model.GetLogs(rows.Features, logs);
            results[0] = logs[1] - logs[0];
        })
        { RowByRow = true };
        return
        [
            .. BinaryOutputs.Of(score),
            Contributions(features, model, (rows, results) => model.GetContributions(rows.Features, 1, 0, results)),
        ];
    }
}
