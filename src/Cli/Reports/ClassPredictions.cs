using System.Globalization;
using Microsoft.ML;

namespace MLNet.TreeFlow.Cli;

/// <summary>A row's true class, which is −1 if the model does not know it, and the probability that the model gave each class.</summary>
internal sealed record ClassPrediction(int Truth, float[] Probabilities)
{
    public int Predicted { get; } = Array.IndexOf(Probabilities, Probabilities.Max());

    public bool IsRight => Predicted == Truth;
}

/// <summary>What a classifier said of a seeded sample of labelled rows, and the figures that follow from it.</summary>
/// <param name="Classes">The names of the model's classes.</param>
/// <param name="Rows">The sample.</param>
/// <param name="TotalCount">The labelled rows that it was taken from.</param>
internal sealed record ClassPredictions(string[] Classes, ClassPrediction[] Rows, long TotalCount)
{
    public double Accuracy => Rows.Average(row => row.IsRight ? 1.0 : 0);

    /// <summary>The accuracy of always guessing the commonest class.</summary>
    public double Baseline => (double)Rows.CountBy(row => row.Truth).Max(count => count.Value) / Rows.Length;

    /// <summary>Scores rows that have the classifier's features and a label.</summary>
    public static ClassPredictions Of(PolyaTreeClassifierTransformer classifier, IDataView data, string label)
    {
        bool isBinary = classifier is PolyaTreeBinaryTransformer;
        IDataView scored = classifier.Transform(data);
        DataViewSchema.Column output = scored.Schema[isBinary ? "Probability" : "Score"];
        string[] classes = isBinary ? [bool.FalseString, bool.TrueString] : ViewRows.SlotNames(output);
        Dictionary<string, int> codes = classes.Index().DistinctBy(name => name.Item).ToDictionary(name => name.Item, name => name.Index);

        // The label is found in the input, since an output may hide it.
        DataViewSchema.Column truth = scored.Schema[data.Schema[label].Index];
        using IEnumerator<object?[]> rows = ViewRows.Read(scored, [truth, output]).Where(cells => ResultWriter.Known(cells[0]) is not null).GetEnumerator();
        ClassPrediction Current()
        {
            float[] given = [.. rows.Current.Skip(1).Cast<float>()];
            string name = ClassName(rows.Current[0]!);
            int code = codes.TryGetValue(name, out int exact) ? exact : Nearest(name, classes);
            return new(code, isBinary ? [1 - given[0], given[0]] : given);
        }

        var (sample, count) = RowSample.Take(rows.MoveNext, Current, RowSample.Capacity);
        if (sample.Length > 0 && Array.TrueForAll(sample, row => row.Truth < 0))
        {
            throw new InputException($"No value of '{label}' is one of the model's classes, {ColumnChoice.List(classes)}. "
                + "Spell the labels as in training, or leave --report out.");
        }

        return new(classes, sample, count);
    }

    /// <summary>The area under a curve that <see cref="Roc"/> gave.</summary>
    public static double Area((double False, double True)[] curve) =>
        curve.Zip(curve.Skip(1), (from, to) => (to.False - from.False) * (from.True + to.True) / 2).Sum();

    /// <summary>
    /// As the threshold on one class's probability falls: the shares of the other rows, and of its own, that pass.
    /// Empty unless there are both.
    /// </summary>
    public (double False, double True)[] Roc(int positive)
    {
        double own = Rows.Count(row => row.Truth == positive);
        double others = Rows.Length - own;
        if (own == 0 || others == 0)
            return [];

        List<(double, double)> curve = [(0, 0)];
        int found = 0;
        int passed = 0;
        foreach (var tied in Rows.GroupBy(row => row.Probabilities[positive]).OrderByDescending(tied => tied.Key))
        {
            found += tied.Count(row => row.Truth == positive);
            passed += tied.Count();
            curve.Add(((passed - found) / others, found / own));
        }

        return [.. curve];
    }

    /// <summary>The one class that a label spells in another way, as 1 does yes; or −1.</summary>
    private static int Nearest(string label, string[] classes)
    {
        bool IsSameFlag(string name) => classes.Length == 2 && CellText.Boolean(name) is { } flag && flag == CellText.Boolean(label);
        bool IsAlike(string name) => Spellings.Key(name) == Spellings.Key(label) || IsSameFlag(name);
        return classes.Count(IsAlike) == 1 ? Array.FindIndex(classes, IsAlike) : -1;
    }

    /// <summary>A label as the library names its class.</summary>
    private static string ClassName(object label) => label switch
    {
        DateTime time => time.ToString("o", CultureInfo.InvariantCulture),
        _ => Convert.ToString(label, CultureInfo.InvariantCulture)!,
    };
}
