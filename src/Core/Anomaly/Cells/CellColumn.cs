namespace MLNet.TreeFlow;

/// <summary>
/// A column as the checks on cells see it. Its common categories, or its common exact values such as 0 and missing, are classes. One
/// last class holds all the rest: rare categories, or ordinary numbers.
/// </summary>
/// <param name="Bins">Its bins as a predictor.</param>
/// <param name="Scores">Its normal scores; null for categories.</param>
/// <param name="Classes">The value of each class but the last.</param>
/// <param name="Shares">Each class's share of the rows.</param>
internal sealed record CellColumn(FeatureBins Bins, NormalScores? Scores, Levels Classes, double[] Shares)
{
    /// <summary>More bins follow a predictor closer, and slow every tree that may cut on it.</summary>
    private const int MostBins = 64;

    /// <summary>Each class adds a question with trees of its own, so only the commonest values are classes, and none with fewer rows than this.</summary>
    private const int MostClasses = 255;
    private const int FewestRowsOfClass = 4;

    /// <summary>Numbers with no more different values than this are codes or counts, and each value is a class.</summary>
    private const int MostCodes = 12;

    /// <summary>Among more values, one must have this share of the rows to be a class.</summary>
    private const double LeastAtomShare = 0.1;

    /// <summary>The last class counts this many rows more than it has, so that it is never impossible.</summary>
    private const double SpareRows = 0.5;

    private readonly double _largestShare = Shares.Max();

    public int RestClass => Classes.Count;

    public static CellColumn Of(double[] values, bool isCategory)
    {
        KeyValuePair<double, int>[] counts = [.. values.CountBy(value => value).OrderByDescending(count => count.Value)];
        bool IsClass(KeyValuePair<double, int> count) => count.Value >= FewestRowsOfClass
            && (isCategory || counts.Length <= MostCodes || !double.IsFinite(count.Key) || count.Value >= LeastAtomShare * values.Length);
        KeyValuePair<double, int>[] classes = [.. counts.Where(IsClass).Take(MostClasses)];
        if (!isCategory)
            classes = [.. classes.OrderBy(count => count.Key)];

        double rest = values.Length - classes.Sum(count => count.Value) + SpareRows;
        return new(
            isCategory ? FeatureBins.OfCategories(values) : FeatureBins.OfNumbers(values, MostBins),
            isCategory ? null : NormalScores.Of(values),
            new([.. classes.Select(count => count.Key)]),
            [.. classes.Select(count => (double)count.Value).Append(rest).Select(rows => rows / (values.Length + SpareRows))]);
    }

    public int ClassOf(double value) => Classes.IndexOf(value) is >= 0 and var place ? place : RestClass;

    /// <summary>Whether a value is one of the column's ordinary numbers.</summary>
    public bool IsNumber(double value) => Scores is not null && !double.IsNaN(value) && ClassOf(value) == RestClass;

    /// <summary>Minus the log of a value's share of its class: above 0 for a rare or new category, a first missing value or a number off its step.</summary>
    /// <param name="value">The value.</param>
    /// <param name="logFactor">What the column's coder gave it.</param>
    public double RarityWithinClass(double value, double logFactor) => ClassOf(value) == RestClass ? Math.Max(0, Math.Log(Shares[^1]) - logFactor) : 0;

    /// <summary>About the log of how much rarer a value is than the column's most usual, whatever the rest of its row.</summary>
    public double OwnSurprise(double value, double rarityWithinClass)
    {
        // Beyond this the normal law's surprise grows with the square, which real tails never do.
        const double NormalReach = 3;
        double score = IsNumber(value) ? Math.Abs(Scores!.Score(value)) : 0;
        double ofNumber = score < NormalReach ? score * score / 2 : NormalReach * (score - (NormalReach / 2));
        return Math.Log(_largestShare / Shares[ClassOf(value)]) + rarityWithinClass + ofNumber;
    }

    public void Write(ModelWriter writer)
    {
        Bins.Write(writer);
        writer.WriteOptional(Scores, scores => scores.Write(writer));
        writer.Write([.. Enumerable.Range(0, Classes.Count).Select(level => Classes[level])]);
        writer.Write(Shares);
    }

    public static CellColumn Read(ModelReader reader)
    {
        var bins = FeatureBins.Read(reader);
        NormalScores? scores = reader.ReadOptional(() => NormalScores.Read(reader));
        double[] classes = reader.ReadList(reader.ReadAnyDouble);
        double[] shares = reader.ReadDoubles(1e-9, 1);
        ModelReader.Require(classes.Length <= MostClasses && shares.Length == classes.Length + 1, "a column's classes do not match their shares");
        return new(bins, scores, new(classes), shares);
    }
}
