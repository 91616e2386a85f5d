using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>
/// A fitted tree-CDF flow and chain of conditional trees: the joint distribution of a table's rows.
/// It is immutable and safe to share between threads.
/// </summary>
/// <remarks>
/// A row holds the input columns' slots in order. A Boolean, key or text is its index in
/// <see cref="ColumnDescription.Categories"/>, and a missing value is NaN.
/// </remarks>
public sealed class TreeFlowModel
{
    private readonly JointDensity _density;
    private readonly ConditionalDrawer _conditional;
    private readonly double _logTotal;

    internal TreeFlowModel(JointDensity density, double logTotal, double[] importance)
    {
        _density = density;
        _conditional = new(density);
        _logTotal = logTotal;
        FeatureImportance = importance.AsReadOnly();
    }

    /// <summary>The number of values in a row.</summary>
    public int SlotCount => Encoding.SlotCount;

    /// <summary>The modelled columns, with the kind that each was given.</summary>
    public IReadOnlyList<ColumnDescription> Columns => Encoding.Columns;

    /// <summary>
    /// For each of <see cref="Columns"/>, its share of the structure that the model found: how far the column is from
    /// uniform, and how much it depends on the others. The shares sum to 1.
    /// </summary>
    public IReadOnlyList<double> FeatureImportance { get; }

    /// <summary>The rules that were found in the training rows. Drawn rows keep them, and a row that breaks one scores very low.</summary>
    public IReadOnlyList<TableRule> Rules => _density.Rules.Public;

    internal JointDensity Density => _density;

    internal Flow Flow => _density.Flow;

    internal TableEncoding Encoding => _density.Encoding;

    /// <summary>The natural log of a row's density, in the data's own units. A discrete or missing value contributes a log probability.</summary>
    /// <param name="row">The <see cref="SlotCount"/> values of a row.</param>
    /// <returns>A finite number.</returns>
    public double LogDensity(ReadOnlySpan<double> row) => ScoreOne(row, []);

    /// <inheritdoc cref="LogDensity(ReadOnlySpan{double})"/>
    public double LogDensity(ReadOnlySpan<float> row)
    {
        using var wide = new WideRow(row);
        return LogDensity(wide.Values);
    }

    /// <summary>Maps a row to its residuals, which are independent and uniform from 0 to 1 for continuous rows that the model fits.</summary>
    /// <param name="row">The <see cref="SlotCount"/> values of a row.</param>
    /// <param name="destination">Receives one value for each of <see cref="Columns"/>.</param>
    public void ToUniform(ReadOnlySpan<double> row, Span<double> destination)
    {
        Check.Length(destination.Length, Columns.Count, nameof(destination));
        ScoreOne(row, destination);
    }

    /// <inheritdoc cref="ToUniform(ReadOnlySpan{double}, Span{double})"/>
    [OverloadResolutionPriority(WideRow.Priority)]
    public void ToUniform(ReadOnlySpan<float> row, Span<double> destination)
    {
        using var wide = new WideRow(row);
        ToUniform(wide.Values, destination);
    }

    /// <summary>The inverse of <see cref="ToUniform(ReadOnlySpan{double}, Span{double})"/>. It ignores the bounds that apply to drawn rows.</summary>
    /// <param name="uniform">One value from 0 to 1 for each of <see cref="Columns"/>.</param>
    /// <param name="destination">Receives the <see cref="SlotCount"/> values of a row.</param>
    public void FromUniform(ReadOnlySpan<double> uniform, Span<double> destination)
    {
        Check.Length(uniform.Length, Columns.Count, nameof(uniform));
        Check.Length(destination.Length, SlotCount, nameof(destination));
        foreach (double value in uniform)
            Check.That(value is >= 0 and <= 1, value, nameof(uniform), "values from 0 to 1");
        _density.Invert(uniform, destination);
    }

    /// <inheritdoc cref="JointDensity.Score"/>
    internal void Score(ReadOnlySpan<double> rows, Span<double> logDensities, Span<double> residuals)
    {
        _density.Score(rows, logDensities, residuals);
        foreach (ref double logDensity in logDensities)
            logDensity -= _logTotal;
    }

    /// <inheritdoc cref="RowDrawer.Sample"/>
    internal void Sample(long seed, long firstRow, Span<double> rows) => new RowDrawer(_density).Sample(seed, firstRow, rows);

    /// <inheritdoc cref="ConditionalDrawer.Draw"/>
    internal void Sample(Conditions conditions, int seed) => _conditional.Draw(conditions, seed);

    internal void Write(ModelWriter writer)
    {
        _density.Write(writer);
        writer.Write(_logTotal);
        writer.WriteList(FeatureImportance, writer.Write);
    }

    internal static TreeFlowModel Read(ModelReader reader)
    {
        var model = new TreeFlowModel(JointDensity.Read(reader), reader.ReadDouble(-1e3, 1e3), reader.ReadDoubles(0, 1));
        ModelReader.Require(model.FeatureImportance.Count == model.Columns.Count, "its importances do not match its columns");
        return model;
    }

    private double ScoreOne(ReadOnlySpan<double> row, Span<double> residuals)
    {
        Check.Length(row.Length, SlotCount, nameof(row));
        double logDensity = 0;
        Score(row, new(ref logDensity), residuals);
        return logDensity;
    }
}
