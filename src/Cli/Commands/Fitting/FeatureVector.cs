using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Cli;

/// <summary>Gathers columns of mixed types into one vector, with ML.NET's own stages, so that a saved model needs nothing of the tool.</summary>
internal static class FeatureVector
{
    // From ticks to days since 1970. The default date means a missing one.
    private const string TicksToDays = "x => x == 0 ? na(x) : x / 864000000000 - 719162";

    public static string NameFor(DataViewSchema schema, string wanted = "Features") => new UniqueNames(schema.Select(column => column.Name)).Take(wanted);

    public static TransformerChain<ITransformer> Fit(MLContext ml, IDataView data, string[] columns)
    {
        InputOutputColumnPair[] Where(Func<DataViewType, bool> test) => [.. columns.Where(name => test(data.Schema[name].Type)).Select(name => new InputOutputColumnPair(name))];

        var steps = new EstimatorChain<ITransformer>();
        if (Where(type => type is TextDataViewType) is { Length: > 0 } categories)
            steps = steps.Append<ITransformer>(ml.Transforms.Categorical.OneHotEncoding(categories));
        if (Where(type => type != NumberDataViewType.Double) is { Length: > 0 } others)
            steps = steps.Append<ITransformer>(ml.Transforms.Conversion.ConvertType(others, DataKind.Double));
        foreach (InputOutputColumnPair time in Where(type => type is DateTimeDataViewType))
            steps = steps.Append<ITransformer>(ml.Transforms.Expression(time.OutputColumnName, TicksToDays, time.InputColumnName));

        return steps.Append<ITransformer>(ml.Transforms.Concatenate(NameFor(data.Schema), columns)).Fit(data);
    }
}
