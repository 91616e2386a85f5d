namespace MLNet.TreeFlow;

/// <summary>What one category of an earlier column adds to a sum, or to the logarithm of a product.</summary>
internal readonly record struct Shift(int Column, double Category, double Amount);

/// <summary>What a column is measured from: a formula of earlier numbers, shifted by earlier categories.</summary>
internal sealed record Origin(Formula Formula, Shift[] Shifts)
{
    public int[] Columns { get; } = [.. Formula.Terms.Select(term => term.Column).Union(Shifts.Select(shift => shift.Column))];

    public double Evaluate(ReadOnlySpan<double> values)
    {
        double shifted = 0;
        foreach (var (column, category, amount) in Shifts)
            shifted += values[column] == category ? amount : 0;

        double result = Formula.Evaluate(values);
        return shifted == 0 ? result : Formula.IsProduct ? result * Math.Exp(shifted) : result + shifted;
    }

    public void Write(ModelWriter writer)
    {
        Formula.Write(writer);
        writer.WriteList(Shifts, shift =>
        {
            writer.Write(shift.Column);
            writer.Write(shift.Category);
            writer.Write(shift.Amount);
        });
    }

    public static Origin Read(ModelReader reader, int columnCount) => new(
        Formula.Read(reader, columnCount),
        reader.ReadList(() => new Shift(reader.ReadInt32(0, columnCount - 1), reader.ReadDouble(), reader.ReadDouble())));
}
