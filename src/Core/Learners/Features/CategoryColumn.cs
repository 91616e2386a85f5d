namespace MLNet.TreeFlow;

/// <summary>The training rows of one category column, and the features of one with few values: an indicator of each, and a code for trees.</summary>
internal sealed class CategoryColumn
{
    /// <summary>With more values than this, a column is known by its <see cref="CategoryMeans"/>.</summary>
    private const int MostIndicators = 32;

    /// <summary>A code is its rank times this, which is so small that a distance between rows ignores it.</summary>
    private const float CodeUnit = 1f / (1 << 20);

    private readonly FeatureCandidate _candidate;

    public CategoryColumn(FeatureCandidate candidate, double[] values)
    {
        _candidate = candidate;
        KeyValuePair<double, int>[] counts = [.. values.CountBy(value => value).Where(count => count.Key != -1)];
        HasMany = counts.Length > MostIndicators;

        // No held-out row can test the indicator of a single row, so its value stays as good as new.
        Codes = [.. counts.Where(count => HasMany || count.Value > 1).Select(count => count.Key)];
        Dictionary<double, int> places = Codes.Index().ToDictionary(code => code.Item, code => code.Index);
        Members = Array.ConvertAll(values, value => places.GetValueOrDefault(value, Codes.Length));
    }

    public int Slot => _candidate.Slot;

    public double[] Codes { get; }

    /// <summary>Each row's place in <see cref="Codes"/>, or their number if it has none.</summary>
    public int[] Members { get; }

    public bool HasMany { get; }

    /// <summary>About how many features a column with so many values gets.</summary>
    public static int WidthFor(int codeCount) => codeCount <= 2 ? 1 : codeCount <= MostIndicators ? codeCount + 1 : CategoryMeans.UsualWidth;

    /// <summary>Whether no value occurs in two groups, so that held-out groups can say nothing about any of them.</summary>
    public bool LiesWithin(int[] groups) => Members.Zip(groups).Distinct().Count() == Members.Distinct().Count();

    /// <summary>The column's indicators and code. Its values are ranked by the mean of the label.</summary>
    public (CategorySource Source, FeatureRole[] Roles) Indicate(float[] label)
    {
        double[] means = new ShrunkenMeans(Members, Codes.Length, label, weights: null).Overall;
        CategorySource source = ToSource(means, (place, rank) => Codes.Length == 2
            ? [place == 0 ? 0 : place == 1 ? 1 : 0.5f]
            : [rank * CodeUnit, .. Enumerable.Range(0, Codes.Length).Select(other => other == place ? 1f : 0)]);
        FeatureRole[] roles = Codes.Length == 2 ? [FeatureRole.Plain] : [FeatureRole.Code, .. Codes.Select(_ => FeatureRole.Indicator)];
        return (source, roles);
    }

    /// <summary>Ranks the values by some keys, and tabulates the features of each place and rank, the last being for no known value.</summary>
    public CategorySource ToSource(double[] keys, Func<int, int, float[]> featuresOf)
    {
        int[] ranked = [.. Enumerable.Range(0, Codes.Length).OrderBy(place => keys[place])];
        float[] table = [.. ranked.Append(Codes.Length).SelectMany(featuresOf)];
        return new(_candidate.Slot, _candidate.SlotCount, Arrays.Gather(Codes, ranked), table);
    }
}
