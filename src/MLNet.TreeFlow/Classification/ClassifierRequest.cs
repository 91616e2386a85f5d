using Microsoft.ML;
using Microsoft.ML.Data;
using static System.FormattableString;
using static Microsoft.ML.SchemaShape.Column;

namespace MLNet.TreeFlow;

/// <summary>The columns and options of a classifier, which the binary and the multiclass trainer share.</summary>
internal sealed class ClassifierRequest
{
    private readonly TableRequest _table;
    private readonly PolyaTreeClassifierOptions _options;
    private readonly bool _isBinary;

    public ClassifierRequest(TableRequest table, PolyaTreeClassifierOptions? options, bool isBinary)
    {
        _table = table;
        _options = options ?? new();
        _isBinary = isBinary;
        _options.Validate();
    }

    /// <summary>Throws unless every column is there with a type that can be used, and gives the label's.</summary>
    public SchemaShape.Column Check(SchemaShape schema)
    {
        _table.Check(schema);
        SchemaShape.Column label = schema.Named(_table.LabelColumn!);
        if (_isBinary)
            BinaryOutputs.RequireLabel(label, ", or use the multiclass trainer");
        else if (label is not { Kind: VectorKind.Scalar, IsKey: true })
            throw ColumnChecks.Unsuitable("Label", label, "Convert it to one key in each row with MapValueToKey.");
        return label;
    }

    public Fitted Fit(Host host, IDataView input) => host.Train(_options, context =>
    {
        ArgumentNullException.ThrowIfNull(input);
        string name = Check(Shapes.Of(input.Schema)).Name;
        ulong classCount = (input.Schema[name].Type as KeyDataViewType)?.Count ?? 2;
        if (classCount > TableLimits.MostCategories)
        {
            throw new ArgumentException(Invariant($"Label column '{name}' is a key with {classCount:N0} values, ")
                + Invariant($"and the limit is {TableLimits.MostCategories:N0}. ")
                + "Make the key with MapValueToKey and not by hashing, or group the rare classes.");
        }

        TrainingData data = TableReader.Read(input, _table, _options, context);
        Table labels = data.LabelTable;
        if (Array.Find(labels.Read(0), code => code >= classCount) is > 0 and var beyond)
        {
            throw new ArgumentException(Invariant($"Label column '{name}' holds key {beyond + 1}, but its type has only {classCount} values. ")
                + "Raise the key's count, or make the key with MapValueToKey.");
        }
        PolyaTreeClassifierModel model = DiscriminantTrainer.Fit(data.FeatureTable, labels, (int)classCount, _options, context);
        return new Fitted(data.Features, data.Label.Columns[0], model, data.Record(host, context));
    });

    /// <summary>What either trainer makes its transformer from.</summary>
    public sealed record Fitted(InputSet Features, InputColumn Label, PolyaTreeClassifierModel Model, FitRecord Record);
}
