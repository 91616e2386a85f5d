namespace MLNet.TreeFlow;

/// <summary>Refuses given values that no row of the model has.</summary>
internal static class ConditionCheck
{
    private const int MostListed = 10;

    /// <summary>A number this many scales from its column's middle is refused if the model has no limit of its own for it.</summary>
    private const double FarthestStandard = 100;

    public static void Run(Conditions conditions, RuleSet rules)
    {
        ColumnCoder[] coders = conditions.Encoding.Coders;
        TableRule[] applying = [.. rules.Rules.Where(rule => rule.Indices.All(column => conditions.Mask[column]))];
        var values = new double[coders.Length];
        for (int row = 0; row < conditions.Count; row++)
        {
            foreach (int column in conditions.Columns)
                values[column] = rules.Columns[column].FromSlot(coders[column], conditions.Value(row, column));

            if (Array.Find(applying, rule => rule.IsKeptBy(values) == false) is { } broken)
            {
                throw Conditions.Impossible(row, $"{broken.DescribeBreak(values)}, against the rule \"{broken.Name}\". "
                    + "Correct the row, or fit again with the rule in IgnoredRules.");
            }

            foreach (int column in conditions.Columns)
            {
                if (Fault(coders[column], conditions.Encoding.Bounds[column], rules.Columns[column], conditions.Value(row, column)) is { } fault)
                    throw Conditions.Impossible(row, fault);
            }
        }
    }

    public static string NewValue(string column, string value, IEnumerable<string> known) =>
        $"'{column}' is {value}, which training never had. {ValueText.UseOneOf(known, MostListed)}";

    private static string? Fault(ColumnCoder coder, DrawBounds bounds, RuleColumn column, double slotValue)
    {
        string Text(double value) => column.Text(column.FromSlot(value));
        double value = coder.Ruler.Tidy(slotValue) + 0.0;
        if (bounds.Rejects(value))
            return $"'{column.Name}' is {Text(value)}, outside its ColumnBounds of {Text(bounds.Minimum)} to {Text(bounds.Maximum)}. Give a value within them.";
        if (coder.HasLevel(value))
            return null;
        if (double.IsNaN(value))
            return $"'{column.Name}' is missing, as it never was in training. Give it a value, or leave the column out to have it drawn.";

        // A number between two of a few values is as sound a condition as they are.
        double[] levels = [.. Enumerable.Range(0, coder.CellCount).Select(coder.Value).Where(double.IsFinite).Order()];
        bool isBetween = coder.IsOrdered && levels.Length > 0 && value > levels[0] && value < levels[^1];
        if (!coder.HasBody && !isBetween && !column.IsDate)
            return NewValue(column.Name, Text(value), levels.Select(Text));
        if (!coder.IsPossible(value))
            return $"'{column.Name}' is {ValueText.Number(value)}, but it holds only {(column.IsDate ? "dates" : "whole numbers")}. Correct the value.";

        // Dates move on, so a later one is no mistake.
        if (column.IsDate || !IsFar(coder, bounds, value))
            return null;

        double middle = coder.Decode(coder.BodyCell, 0);
        return $"'{column.Name}' is {Text(value)}, far beyond any training value, so nothing is known of such rows. Give a value nearer {Text(middle)}.";
    }

    /// <summary>Whether a value is farther outside the training range than that range is wide.</summary>
    private static bool IsFar(ColumnCoder coder, DrawBounds bounds, double value)
    {
        double width = bounds.Maximum - bounds.Minimum;
        return coder.HasBody && (double.IsFinite(width)
            ? !(value >= bounds.Minimum - width && value <= bounds.Maximum + width)
            : Math.Abs(coder.Standardize(value)) > FarthestStandard);
    }
}
