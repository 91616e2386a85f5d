using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Reads a column, learns its ruler, and moves the few values that stray from its step onto it.</summary>
internal static class SteppedValues
{
    public static (Ruler Ruler, DistinctValues Values) Read(ColumnSource source, float[]? weights, TrainingContext context)
    {
        var values = new DistinctValues(source.Table.RowCount, source.CopyTo);
        if (source.Kind is ColumnKind.Categorical or ColumnKind.Continuous)
            return (Ruler.Plain, values);
        if (source.Kind == ColumnKind.Integer && values.FiniteValues.FirstOrDefault(value => !double.IsInteger(value)) is not 0 and var fraction)
        {
            throw new ArgumentException(
                Invariant($"The options make '{source.Name}' Integer, but it holds {fraction}. Round the column, or make it Continuous."));
        }

        var ruler = Ruler.Fit(values, source.Gap is null ? source.Time : null, weights);
        if (ruler.Step is null)
            return (source.Kind == ColumnKind.Integer ? Ruler.Whole : ruler, values);
        bool IsStray(int i) => values.Repeats(i) < StepFinder.FewestRepeatsOfCode && !ruler.Holds(values[i]);
        double Settled(int i) => IsStray(i) ? ruler.Round(values[i]) : ruler.Tidy(values[i]);
        if (values.Finite.All(i => Settled(i) == values[i]))
            return (ruler, values);

        int[] strays = [.. values.Finite.Where(IsStray)];
        if (strays.Length > 0)
            context.Warn(StrayWarning(source, ruler.Step, strays.Sum(values.Repeats), values[strays[0]]));
        using (values)
        {
            return (ruler, new(values.RowCount, column =>
            {
                for (int i = 0; i < values.Count; i++)
                {
                    double settled = Settled(i);
                    foreach (int row in values.Rows(i))
                        column[row] = settled;
                }
            }));
        }
    }

    private static string StrayWarning(ColumnSource source, Step step, int rows, double example)
    {
        string size = source.IsTime ? ValueText.Span(step.Size) : ValueText.Number(step.Size);
        string such = source.IsTime ? "" : $", such as {ValueText.Number(example)}";
        return Invariant($"'{source.Name}' comes in steps of {size} in all but {rows:N0} of {source.Table.RowCount:N0} rows{such}. ")
            + "Those are learned as the nearest step. Make the column Continuous to keep them as they are.";
    }
}
