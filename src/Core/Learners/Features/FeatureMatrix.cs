using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>What a feature holds, which decides the learners that read it.</summary>
internal enum FeatureRole
{
    /// <summary>A value of about unit size, for every learner.</summary>
    Plain,

    /// <summary>The same, but standardised and compressed from a number of the user's.</summary>
    Number,

    /// <summary>Whether the row has one category. Trees read the code in its place.</summary>
    Indicator,

    /// <summary>A category's code, for trees alone.</summary>
    Code,

    /// <summary>How far the time in the feature before it lies past the training period. It is 0 in training, so no learner reads it.</summary>
    Overrun,
}

/// <summary>Encoded features, row by row: finite, and of about unit size.</summary>
internal sealed class FeatureMatrix
{
    /// <summary>So many rows show which features matter most.</summary>
    private const int MostRankingRows = 10_000;

    /// <summary>A number gets so many bins for each unit of the rows' square root. Finer ones only slow the search for a cut.</summary>
    private const double BinsPerRoot = 5;
    private const int FewestBins = 48;

    private readonly BinnedFeature?[] _binned;

    public FeatureMatrix(int rowCount, int width)
        : this(rowCount, new FeatureRole[width])
    {
    }

    public FeatureMatrix(int rowCount, FeatureRole[] roles)
    {
        RowCount = rowCount;
        Roles = roles;
        Values = new float[rowCount * roles.Length];
        _binned = new BinnedFeature[roles.Length];
    }

    public int RowCount { get; }

    public int Width => Roles.Length;

    public FeatureRole[] Roles { get; }

    public float[] Values { get; }

    /// <summary>Each row's group, if rows belong together and must stay in one fold.</summary>
    public int[]? Groups { get; init; }

    /// <summary>The features that trees may read.</summary>
    public int[] TreeInputs => [.. Enumerable.Range(0, Width).Where(j => Roles[j] is not (FeatureRole.Indicator or FeatureRole.Overrun))];

    private int Bins => (int)Math.Clamp(BinsPerRoot * Math.Sqrt(RowCount), FewestBins, FeatureBins.MostBins);

    public Span<float> Row(int row) => Values.AsSpan(row * Width, Width);

    /// <summary>Whether a feature is a time, which its <see cref="FeatureRole.Overrun"/> follows.</summary>
    public bool HasOverrun(int feature) => feature + 1 < Width && Roles[feature + 1] == FeatureRole.Overrun;

    /// <summary>The features that linear fits and networks may read.</summary>
    public int[] SmoothInputs() => [.. Enumerable.Range(0, Width).Where(j => Roles[j] is not (FeatureRole.Code or FeatureRole.Overrun))];

    /// <summary>At most so many of them: those most correlated with a label.</summary>
    public int[] SmoothInputs(int most, float[] label)
    {
        int[] inputs = SmoothInputs();
        if (inputs.Length <= most)
            return inputs;
        int rows = Math.Min(label.Length, MostRankingRows);
        float mean = label[..rows].Average();
        var sums = new float[Width];
        var squares = new float[Width];
        var products = new float[Width];
        for (int row = 0; row < rows; row++)
        {
            TensorPrimitives.Add(Row(row), sums, sums);
            TensorPrimitives.MultiplyAdd(Row(row), Row(row), squares, squares);
            TensorPrimitives.MultiplyAdd(Row(row), label[row] - mean, products, products);
        }

        double Relevance(int j) => products[j] * products[j] / (Math.Max(0, squares[j] - (sums[j] * sums[j] / rows)) + 1);
        return [.. inputs.OrderByDescending(Relevance).Take(most).Order()];
    }

    /// <summary>A copy of one feature in the first so many rows.</summary>
    public double[] Column(int feature, int rows)
    {
        var column = new double[rows];
        for (int row = 0; row < rows; row++)
            column[row] = Values[(row * Width) + feature];
        return column;
    }

    /// <summary>One feature's bins. They are made once, and handed on by <see cref="Append"/>.</summary>
    public BinnedFeature Binned(int feature)
    {
        if (_binned[feature] is { } known)
            return known;
        double[] values = Column(feature, RowCount);
        FeatureBins bins = Roles[feature] == FeatureRole.Code ? FeatureBins.OfCategories(values) : FeatureBins.OfNumbers(values, Bins);
        _binned[feature] = bins.Apply(values);
        return _binned[feature]!;
    }

    /// <summary>A copy with no bins yet, whose values may be changed.</summary>
    public FeatureMatrix Copy() => Take([.. Enumerable.Range(0, RowCount)]);

    /// <summary>A copy of some rows, in the order given.</summary>
    public FeatureMatrix Take(int[] rows)
    {
        var taken = new FeatureMatrix(rows.Length, Roles) { Groups = Groups is null ? null : Arrays.Gather(Groups, rows) };
        for (int i = 0; i < rows.Length; i++)
            Row(rows[i]).CopyTo(taken.Row(i));
        return taken;
    }

    /// <summary>A copy of some features of some rows.</summary>
    public FeatureMatrix Take(int[] rows, int[] features)
    {
        var taken = new FeatureMatrix(rows.Length, Arrays.Gather(Roles, features));
        for (int i = 0; i < rows.Length; i++)
        {
            Span<float> from = Row(rows[i]);
            Span<float> to = taken.Row(i);
            for (int j = 0; j < features.Length; j++)
                to[j] = from[features[j]];
        }

        return taken;
    }

    /// <summary>A copy with more columns on the right, which are plain.</summary>
    public FeatureMatrix Append(IReadOnlyList<float[]> columns)
    {
        var wider = new FeatureMatrix(RowCount, [.. Roles, .. new FeatureRole[columns.Count]]) { Groups = Groups };
        _binned.CopyTo(wider._binned, 0);
        for (int row = 0; row < RowCount; row++)
        {
            Span<float> to = wider.Row(row);
            Row(row).CopyTo(to);
            for (int k = 0; k < columns.Count; k++)
                to[Width + k] = columns[k][row];
        }

        return wider;
    }
}
