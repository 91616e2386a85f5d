using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow;

/// <summary>A fitted Bayesian density of a few columns. It is immutable and safe to share between threads.</summary>
/// <remarks>
/// A row holds the input columns' slots in order. A Boolean, key or text is its index in
/// <see cref="ColumnDescription.Categories"/>, and a missing value is NaN. A group is one of <see cref="Groups"/>;
/// null, or any other name, stands for the density that all groups have in common.
/// </remarks>
public sealed class PolyaTreeModel
{
    /// <summary>A row that falls outside the bounds is drawn again, up to so many times.</summary>
    private const int MostDrawsPerRow = 100;

    /// <summary>More draws steady the ends of a band, and take longer.</summary>
    private const int DrawsPerBand = 1000;

    private readonly TableEncoding _encoding;
    private readonly UnitColumn[] _columns;
    private readonly UnitDensity _density;

    internal PolyaTreeModel(TableEncoding encoding, UnitColumn[] columns, UnitDensity density, GroupCodes groups, double logEvidence)
    {
        _encoding = encoding;
        _columns = columns;
        _density = density;
        GroupCodes = groups;
        LogEvidence = logEvidence;
    }

    /// <summary>The number of values in a row, not counting the group.</summary>
    public int SlotCount => _encoding.SlotCount;

    /// <summary>The modelled columns, with the kind that each was given.</summary>
    public IReadOnlyList<ColumnDescription> Columns => _encoding.Columns;

    /// <summary>The groups seen in training, as text; empty without a group column. Rows whose group is missing form the group "".</summary>
    public IReadOnlyList<string> Groups => GroupCodes.Names;

    /// <summary>
    /// The natural log of the marginal likelihood of the training rows, in the data's own units, taking each column's
    /// levels and starting shape as given. Of two methods fitted to the same rows, the higher explains them better.
    /// </summary>
    public double LogEvidence { get; }

    /// <summary>
    /// For <see cref="CenteredPolyaTree"/>, the natural log of the Bayes factor against its parametric family: above 3 is
    /// strong evidence that the data does not follow the family, and below 0 favours the family. Null for other methods,
    /// and when no column holds a range of numbers.
    /// </summary>
    public double? LogBayesFactor => _density.LogBayesFactor;

    internal GroupCodes GroupCodes { get; }

    internal TableEncoding Encoding => _encoding;

    /// <summary>Whether training had a group. For any other name, the methods answer with the density that all groups have in common.</summary>
    /// <param name="group">The name of a group.</param>
    public bool HasGroup(string? group) => GroupCodes.Find(group) != UnitDensity.Common;

    /// <summary>The natural log of a row's density, in the data's own units. A discrete or missing value contributes a log probability.</summary>
    /// <param name="row">The <see cref="SlotCount"/> values of a row.</param>
    /// <param name="group">The row's group, or null.</param>
    /// <returns>A finite number.</returns>
    public double LogDensity(ReadOnlySpan<double> row, string? group = null)
    {
        Check.Length(row.Length, SlotCount, nameof(row));
        return Score(row, GroupCodes.Find(group));
    }

    /// <inheritdoc cref="LogDensity(ReadOnlySpan{double}, string)"/>
    public double LogDensity(ReadOnlySpan<float> row, string? group = null)
    {
        using var wide = new WideRow(row);
        return LogDensity(wide.Values, group);
    }

    /// <summary>The probability that a value which is not missing is at most the given one.</summary>
    /// <param name="value">A value of the column. NaN gives NaN.</param>
    /// <param name="group">The group, or null.</param>
    /// <exception cref="InvalidOperationException">The model is not of one numeric column.</exception>
    public double CumulativeDistribution(double value, string? group = null)
    {
        int code = GroupCodes.Find(group);
        return OnlyNumber().Cumulative(value, unit => _density.Cdf(unit, code));
    }

    /// <summary>A quantile: the least value at which <see cref="CumulativeDistribution"/> reaches a probability.</summary>
    /// <param name="probability">A value above 0 and below 1.</param>
    /// <param name="group">The group, or null.</param>
    /// <exception cref="InvalidOperationException">The model is not of one numeric column.</exception>
    public double InverseCumulativeDistribution(double probability, string? group = null)
    {
        Check.Fraction(probability, nameof(probability));

        // Halving the doubles in their order lands exactly on a level or a whole number, at any scale.
        static double AtRank(long rank) => Math.CopySign(BitConverter.Int64BitsToDouble(Math.Abs(rank)), rank);
        long high = BitConverter.DoubleToInt64Bits(double.PositiveInfinity);
        long low = -high;
        while (low < high)
        {
            long middle = (low >> 1) + (high >> 1) + (low & high & 1);
            if (CumulativeDistribution(AtRank(middle), group) >= probability)
                high = middle;
            else
                low = middle + 1;
        }

        return AtRank(low);
    }

    /// <summary>How sure the model is of the density (not its log) at each of some values, from 1,000 posterior draws.</summary>
    /// <param name="values">Values of the column.</param>
    /// <param name="level">The probability that the true curve is within the band at any one value.</param>
    /// <param name="group">The group, or null.</param>
    /// <param name="seed">The same seed gives the same band.</param>
    /// <exception cref="InvalidOperationException">The model is not of one numeric column.</exception>
    public IReadOnlyList<CredibleInterval> DensityBand(IEnumerable<double> values, double level = 0.95, string? group = null, int seed = 0) =>
        DensityBand(values, level, group, seed, DrawsPerBand);

    internal CredibleInterval[] DensityBand(IEnumerable<double> values, double level, string? group, int seed, int draws)
    {
        UnitColumn column = OnlyNumber();
        return Band(values, level, group, seed, draws, value => Math.Exp(LogDensity([value], group)), (value, draw) =>
        {
            double logFactor = column.Locate(value, out double lower, out double upper);
            double start = draw.Apply(lower, out double logSlope);
            return Math.Exp(logFactor) * (upper - lower > UnitColumn.SmallestMass ? (draw.Apply(upper, out _) - start) / (upper - lower) : Math.Exp(logSlope));
        });
    }

    /// <summary>How sure the model is of <see cref="CumulativeDistribution"/> at each of some values, from 1,000 posterior draws.</summary>
    /// <inheritdoc cref="DensityBand(IEnumerable{double}, double, string, int)" path="/*[not(self::summary)]"/>
    public IReadOnlyList<CredibleInterval> CumulativeBand(IEnumerable<double> values, double level = 0.95, string? group = null, int seed = 0) =>
        CumulativeBand(values, level, group, seed, DrawsPerBand);

    internal CredibleInterval[] CumulativeBand(IEnumerable<double> values, double level, string? group, int seed, int draws)
    {
        UnitColumn column = OnlyNumber();
        double OfDraw(double value, PiecewiseLinearMap draw) => column.Cumulative(value, unit => draw.Apply(unit, out _));
        return Band(values, level, group, seed, draws, value => CumulativeDistribution(value, group), OfDraw);
    }

    /// <summary>
    /// How much the groups differ at a value: the standard deviation of their densities there, as a share of the common
    /// density. It is 0 where all groups agree.
    /// </summary>
    /// <param name="value">A value of the column.</param>
    /// <exception cref="InvalidOperationException">The model has no groups, or is not of one numeric column.</exception>
    public double Dispersion(double value)
    {
        if (Groups.Count == 0)
            throw new InvalidOperationException("Dispersion compares groups, and this model has none. Fit it with a groupColumnName.");
        OnlyNumber().Locate(value, out double lower, out double upper);
        return _density.Dispersion([(lower + upper) / 2]);
    }

    /// <summary>Which groups share a density: the names in each cluster, the largest cluster first. The rows decide how many there are.</summary>
    /// <exception cref="InvalidOperationException">The model has no groups.</exception>
    public IReadOnlyList<IReadOnlyList<string>> ClusterGroups() => _density is HierarchicalDensity grouped
        ? [.. GroupClustering.Of(grouped.Cells).Select(members => (IReadOnlyList<string>)[.. members.Select(group => Groups[group])])]
        : throw new InvalidOperationException("ClusterGroups compares groups, and this model has none. Fit it with a groupColumnName.");

    internal double Score(ReadOnlySpan<double> row, int group)
    {
        ColumnCoder[] coders = _encoding.Coders;
        Span<double> lower = stackalloc double[coders.Length];
        Span<double> upper = stackalloc double[coders.Length];
        double logFactor = 0;
        for (int j = 0; j < coders.Length; j++)
            logFactor += _columns[j].Locate(coders[j].ValueIn(row), out lower[j], out upper[j]);

        if (lower.SequenceEqual(upper))
            return logFactor + _density.LogDensity(lower, group);
        if (coders.Length == 1 && _density.Cdf(upper[0], group) - _density.Cdf(lower[0], group) is > UnitColumn.SmallestMass and var mass)
            return logFactor + Math.Log(mass / (upper[0] - lower[0]));
        return logFactor + _density.LogMeanDensity(lower, upper, group);
    }

    /// <summary>Draws rows laid end to end. A row depends only on the seed and its number.</summary>
    internal void Sample(long seed, long firstRow, Span<double> rows, int group)
    {
        var source = new Rng(seed);
        using var block = new RowBlock(Columns.Count, 1);
        for (int i = 0; i < rows.Length / SlotCount; i++)
        {
            Rng rng = source.Fork(firstRow + i);
            for (int attempt = 0; attempt < MostDrawsPerRow; attempt++)
            {
                _density.Sample(rng, block.Values, group);
                for (int j = 0; j < Columns.Count; j++)
                    (block.Cells[j], block.Values[j]) = _columns[j].Invert(block.Values[j]);
                if (_encoding.DecodeDraw(block, 0, rows.Slice(i * SlotCount, SlotCount), rng))
                    break;
            }
        }
    }

    internal void Write(ModelWriter writer)
    {
        _encoding.Write(writer);
        foreach (UnitColumn column in _columns)
            column.Margin.Write(writer);
        _density.Write(writer);
        GroupCodes.Write(writer);
        writer.Write(LogEvidence);
    }

    internal static PolyaTreeModel Read(ModelReader reader)
    {
        var encoding = TableEncoding.Read(reader);
        UnitColumn[] columns = Array.ConvertAll(encoding.Coders, coder => new UnitColumn(coder, Margin.Read(reader)));
        var model = new PolyaTreeModel(encoding, columns, UnitDensity.Read(reader), GroupCodes.Read(reader), reader.ReadDouble());
        bool matches = model._density.Dimensions == model.Columns.Count && model._density.GroupCount == model.Groups.Count;
        ModelReader.Require(matches, "its density does not match its columns or groups");
        return model;
    }

    private UnitColumn OnlyNumber() => _encoding.Coders switch
    {
        [{ IsOrdered: false } coder] => throw new InvalidOperationException(
            $"'{coder.Description.Name}' holds categories, which have no order. Use LogDensity for the probability of each."),
        [{ CellCount: 1 } coder] when double.IsNaN(coder.Value(0)) => throw new InvalidOperationException(
            $"'{coder.Description.Name}' was missing in every training row. Fit the model to rows that have values."),
        [_] => _columns[0],
        _ => throw new InvalidOperationException(
            $"The model has {Columns.Count} columns, but CDFs, quantiles and bands need exactly one. Fit a model to that column alone."),
    };

    private CredibleInterval[] Band(IEnumerable<double> values, double level, string? group, int seed, int draws,
        Func<double, double> estimate, Func<double, PiecewiseLinearMap, double> curve)
    {
        ArgumentNullException.ThrowIfNull(values);
        Check.Fraction(level, nameof(level));
        double[] points = [.. values];
        double[][] heights = [.. points.Select(_ => new double[draws])];
        var rng = new Rng(seed);
        for (int d = 0; d < draws; d++)
        {
            PiecewiseLinearMap draw = _density.DrawCdf(rng.Fork(d), GroupCodes.Find(group), forBand: true);
            for (int i = 0; i < points.Length; i++)
                heights[i][d] = curve(points[i], draw);
        }

        Array.ForEach(heights, Array.Sort);
        return [.. points.Zip(heights, (value, sorted) =>
        {
            // The draws smooth less than the estimate does, so they can all fall to one side of it.
            double mean = estimate(value);
            double lower = SortedArrayStatistics.Quantile(sorted, (1 - level) / 2);
            double upper = SortedArrayStatistics.Quantile(sorted, (1 + level) / 2);
            return new CredibleInterval(value, mean, Math.Min(lower, mean), Math.Max(upper, mean));
        })];
    }
}
