using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>
/// Says which columns make a row odd. A column's contribution is the mean of two falls in surprise when its value is
/// swapped for the best of a few ordinary ones: the whole row's, which sees a broken relation, and the column's own,
/// which tells the column that moved from its partner.
/// </summary>
internal sealed class Explainer
{
    /// <summary>The levels, and the quantiles, that are tried in place of a value. Each costs one score.</summary>
    private const int MostRepairs = 12;

    /// <summary>A repair scores a whole row, so a wide table tries them all on only its most suspect columns.</summary>
    private const int MostRepairedColumns = 32;

    /// <summary>Past this many columns, suspects are chosen by their own columns alone.</summary>
    private const int MostRelatedColumns = 256;

    private readonly TableEncoding _encoding;
    private readonly Ensemble _ensemble;
    private readonly Margin?[] _margins;
    private readonly Repair[][] _repairs;
    private readonly Repair[] _likeliest;

    public Explainer(TableEncoding encoding, Ensemble ensemble, Margin?[] margins)
    {
        _encoding = encoding;
        _ensemble = ensemble;
        _margins = margins;
        _repairs = [.. encoding.Coders.Zip(margins, Repairs)];
        _likeliest = [.. _repairs.Select((repairs, j) => repairs.MaxBy(repair => OwnLogDensity(j, repair)))];
    }

    public void Explain(ReadOnlySpan<double> row, Span<double> perColumn)
    {
        int count = _repairs.Length;
        using var encoded = new RowBlock(count, 1);
        double logFactor = 0;
        _encoding.Encode(row, encoded, new(ref logFactor));
        Span<double> falls = stackalloc double[count];
        Span<double> ranked = stackalloc double[count];
        falls.Clear();
        for (int j = 0; j < count && count > MostRepairedColumns; j++)
            falls[j] = OwnFall(row, j) + (count <= MostRelatedColumns ? RowFall(row, encoded, j, _likeliest.AsSpan(j, 1)) : 0);

        falls.CopyTo(ranked);
        ranked.Sort();
        double suspect = ranked[Math.Max(0, count - MostRepairedColumns)];
        for (int j = 0; j < count; j++)
        {
            if (count <= MostRepairedColumns || falls[j] > suspect)
                falls[j] = OwnFall(row, j) + RowFall(row, encoded, j, _repairs[j]);
            perColumn[j] = falls[j] / 2;
        }
    }

    private static Repair[] Repairs(ColumnCoder coder, Margin? margin)
    {
        IEnumerable<Repair> levels = Enumerable.Range(0, coder.CellCount).Where(cell => cell != coder.BodyCell)
            .OrderByDescending(coder.Mass).Take(MostRepairs).Select(cell => Repair.Of(coder, coder.Value(cell)));
        if (margin is null)
            return [.. levels];
        double logFactor = Math.Log(coder.Mass(coder.BodyCell));
        return [.. levels, .. Enumerable.Range(0, MostRepairs).Select(i => new Repair(coder.BodyCell, margin.FromUnit((i + 0.5) / MostRepairs), logFactor))];
    }

    private double OwnLogDensity(int j, Repair value)
    {
        double logDensity = 0;
        if (value.Cell == _encoding.Coders[j].BodyCell)
            _margins[j]!.ToUnit(value.Standard, out logDensity);
        return value.LogFactor + logDensity;
    }

    private Repair Own(ReadOnlySpan<double> row, int column) => Repair.Of(_encoding.Coders[column], _encoding.Coders[column].Description.ValueIn(row));

    private double OwnFall(ReadOnlySpan<double> row, int column) =>
        Math.Max(0, OwnLogDensity(column, _likeliest[column]) - OwnLogDensity(column, Own(row, column)));

    private double RowFall(ReadOnlySpan<double> row, RowBlock encoded, int column, ReadOnlySpan<Repair> repairs)
    {
        int count = repairs.Length + 1;
        using var block = new RowBlock(_repairs.Length, count);
        for (int j = 0; j < _repairs.Length; j++)
        {
            block.Values.Slice(j * count, count).Fill(encoded.Values[j]);
            block.Cells.Slice(j * count, count).Fill(encoded.Cells[j]);
        }

        Span<double> surprises = stackalloc double[count];
        for (int i = 0; i < count; i++)
        {
            Repair repair = i < repairs.Length ? repairs[i] : Own(row, column);
            block.Cells[(column * count) + i] = repair.Cell;
            block.Values[(column * count) + i] = repair.Standard;
            surprises[i] = repair.LogFactor;
        }

        _ensemble.Surprise(block, surprises);
        return surprises[^1] - TensorPrimitives.Min(surprises);
    }

    /// <summary>One value of a column, encoded.</summary>
    private readonly record struct Repair(int Cell, double Standard, double LogFactor)
    {
        public static Repair Of(ColumnCoder coder, double value)
        {
            double logFactor = coder.EncodeInStandardUnits(value, out int cell, out double standard);
            return new(cell, standard, logFactor);
        }
    }
}
