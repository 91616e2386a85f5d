using Microsoft.ML;
using Microsoft.ML.Data;
using static System.FormattableString;
using static Microsoft.ML.SchemaShape.Column;

namespace MLNet.TreeFlow;

/// <summary>The columns and options of a conditional flow, which the regression trainer and the conditional density share.</summary>
internal sealed class ConditionalRequest
{
    private readonly TableRequest _table;
    private readonly ConditionalTreeFlowOptions _options;

    public ConditionalRequest(TableRequest table, ConditionalTreeFlowOptions? options)
    {
        _options = options ?? new();
        _options.Validate();
        _table = table with { MostDenseColumns = FeatureChoice.AssuredFeatures, GroupColumn = _options.GroupColumnName, CheckTypes = CheckLabelType };
    }

    public bool AllowsVectorLabel { get; init; }

    /// <summary>Throws unless every column is there with a type that can be used, and returns the type of the label's items.</summary>
    public DataViewType Check(SchemaShape schema)
    {
        _table.Check(schema);
        return schema.Named(_table.LabelColumn!).ItemType;
    }

    public ConditionalFit Fit(Host host, IDataView input) => host.Train(_options, context =>
    {
        TrainingData data = TableReader.Read(input, _table, _options, context);
        ConditionalTreeFlowModel model = ConditionalTrainer.Fit(data.FeatureTable, data.LabelTable, _options, context);
        if (!AllowsVectorLabel && data.Label.Columns[0].Type is NumberDataViewType)
            WarnOfRounding(model.Chain!.Links[0].Coder, context);
        return new ConditionalFit(data.Features, data.Label, model, data.Record(host, context));
    });

    private static void WarnOfRounding(ColumnCoder label, TrainingContext context)
    {
        // Rounding by less than this share of the label's spread hardly moves a quantile.
        const double LargestShareOfSpread = 0.01;
        float center = ItemType.ToSingle(Math.Abs(label.Value(Math.Max(label.BodyCell, 0))));
        float step = center - MathF.BitDecrement(center);
        if (label.HasBody && step > LargestShareOfSpread * label.Scale)
        {
            context.Warn(Invariant($"Label '{label.Description.Name}' lies near {center:G6}, where a Single moves in steps of {step:G3}, ")
                + "so Score and Quantiles are too coarse for its spread. Subtract a base value from the label, or load it as a time if it is one.");
        }
    }

    private void CheckLabelType(SchemaShape schema)
    {
        SchemaShape.Column label = schema.Named(_table.LabelColumn!);
        if (label.IsKey || !ConditionalFit.CanPredict(label.ItemType))
            throw ColumnChecks.Unsuitable("Label", label, "Convert it to a number or a time, or use a classifier if it holds categories.");
        if (label.Kind != VectorKind.Scalar && !AllowsVectorLabel)
            throw ColumnChecks.Unsuitable("Label", label, "Use one number in each row, or Transforms.TreeFlowConditionalDensity for a vector.");
    }
}
