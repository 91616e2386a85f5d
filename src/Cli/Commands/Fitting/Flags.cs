using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Cli;

/// <summary>
/// True-or-false features. A Boolean has no missing value, so a model learns them as 1, 0 or NaN, and is saved behind
/// a conversion that takes either a Boolean or such a number.
/// </summary>
internal static class Flags
{
    /// <summary>The column as a model learns it, whether or not this file has gaps.</summary>
    public static FileColumn AllowingGaps(FileColumn column) => column.Type == ColumnType.Boolean ? column with { HasGaps = true } : column;

    /// <summary>Says that the flags are categories, though they are read as numbers.</summary>
    public static Dictionary<string, ColumnKind> Kinds(FileColumn[] features) => Names(features).ToDictionary(name => name, _ => ColumnKind.Categorical);

    /// <summary>Saves a model of <paramref name="data"/>, with its flags declared as Booleans, and without a column that only training reads.</summary>
    public static void Save(MLContext ml, ITransformer model, IDataView data, FileColumn[] features, Stream stream, string? trainingOnly = null)
    {
        string[] flags = Names(features);
        if (flags.Length > 0)
        {
            ITransformer convert = ml.Transforms.Conversion.ConvertType([.. flags.Select(name => new InputOutputColumnPair(name))], DataKind.Double).Fit(data);
            model = new TransformerChain<ITransformer>([convert, .. model as IEnumerable<ITransformer> ?? [model]]);
        }

        var inputs = new DataViewSchema.Builder();
        foreach (DataViewSchema.Column column in data.Schema.Where(column => column.Name != trainingOnly))
            inputs.AddColumn(column.Name, flags.Contains(column.Name) ? BooleanDataViewType.Instance : column.Type);

        ml.Model.Save(model, inputs.ToSchema(), stream);
    }

    /// <summary>Whether a saved model declares an input as a Boolean.</summary>
    public static bool IsFlag(DataViewSchema? inputs, string name) => inputs?.GetColumnOrNull(name)?.Type is BooleanDataViewType;

    /// <summary>Turns the numbers drawn for a model's Boolean inputs back into true, false or nothing.</summary>
    public static IEnumerable<object?[]> Restore(IEnumerable<object?[]> rows, string[] header, DataViewSchema? inputs)
    {
        int[] places = [.. Enumerable.Range(0, header.Length).Where(i => IsFlag(inputs, header[i]))];
        foreach (object?[] row in rows)
        {
            foreach (int i in places)
                row[i] = row[i] switch { 1.0 => true, 0.0 => false, var other => other };

            yield return row;
        }
    }

    private static string[] Names(FileColumn[] features) => [.. features.Where(column => column.Type == ColumnType.Boolean).Select(column => column.Name)];
}
