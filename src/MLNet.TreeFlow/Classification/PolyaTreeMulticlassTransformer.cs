using System.Globalization;

namespace MLNet.TreeFlow;

/// <summary>A fitted classifier of two or more classes: it scores, labels and explains rows.</summary>
/// <inheritdoc cref="PolyaTreeMulticlassTrainer" path="/remarks"/>
public sealed class PolyaTreeMulticlassTransformer : PolyaTreeClassifierTransformer
{
    private readonly ColumnAnnotations _classes;

    internal PolyaTreeMulticlassTransformer(InputSet features, ColumnAnnotations classes, PolyaTreeClassifierModel model, FitRecord record)
        : base(features, model, Outputs(features, classes, model), ScoreAnnotations.Multiclass(classes), record) => _classes = classes;

    internal static PolyaTreeMulticlassTransformer Read(ModelReader reader, FitRecord record)
    {
        var (features, model) = ReadShared(reader);
        return new(features, ColumnAnnotations.Read(reader, 0), model, record);
    }

    internal override void Write(ModelWriter writer)
    {
        base.Write(writer);
        _classes.Write(writer);
    }

    private static OutputColumn[] Outputs(InputSet features, ColumnAnnotations classes, PolyaTreeClassifierModel model)
    {
        var logs = new Calculation(model.ClassCount, (rows, results) => model.GetLogs(rows.Features, results)) { RowByRow = true };
        var likeliest = new Calculation(1, (rows, results) => results[0] = model.Likeliest(rows.ResultsOf(logs))) { RowByRow = true };
        var probabilities = new Calculation(model.ClassCount, (rows, results) =>
        {
            rows.ResultsOf(logs).CopyTo(results);
            Softmax.Normalize(results);
        })
        { RowByRow = true };
        string NameOf(int code) => classes.KeyValues.ElementAtOrDefault(code) ?? code.ToString(CultureInfo.InvariantCulture);
        return
        [
            OutputColumn.Vector(ColumnNames.Score, probabilities, Enumerable.Range(0, model.ClassCount).Select(NameOf)),
            OutputColumn.Key(ColumnNames.PredictedLabel, likeliest, model.ClassCount, classes),
            Contributions(features, model, (rows, results) =>
            {
                int first = model.Likeliest(rows.ResultsOf(logs));
                model.GetContributions(rows.Features, first, model.Likeliest(rows.ResultsOf(logs), except: first), results);
            }),
        ];
    }
}
