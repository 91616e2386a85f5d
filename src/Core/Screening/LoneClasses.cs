using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Leaves out the classes that have one row, from which nothing can be both learned and tested.</summary>
internal static class LoneClasses
{
    /// <summary>The warning names so many classes, and counts the rest.</summary>
    private const int MostNamed = 5;

    /// <summary>Returns the tables as they are if too little would be left, so that <see cref="LabelClasses"/> refuses them.</summary>
    public static (Table Features, Table Label) LeaveOut(Table features, Table label, TrainingContext context)
    {
        if (label.Slots is not [{ Type: SlotType.Category } slot])
            return (features, label);
        double[] codes = label.Read(0);
        KeyValuePair<double, int>[] counts = [.. codes.CountBy(code => code)];
        HashSet<double> lone = [.. counts.Where(count => count.Value == 1).Select(count => count.Key)];
        bool isIdentifier = 2 * lone.Count > codes.Length;
        if (lone.Count == 0 || counts.Length - lone.Count < 2 || isIdentifier)
            return (features, label);

        string names = string.Join(", ", lone.Take(MostNamed).Select(code => $"'{LabelClasses.NameOf(slot, code)}'"));
        string more = lone.Count > MostNamed ? Invariant($" and {lone.Count - MostNamed:N0} more") : "";
        context.Warn($"Label column '{slot.Source}' has only one row of {names}{more}, so {(lone.Count == 1 ? "that row is" : "those rows are")} left out. "
            + "Add rows of such a class, or merge it with another.");
        int[] rows = [.. Enumerable.Range(0, codes.Length).Where(row => !lone.Contains(codes[row]))];
        double[]? weights = label.Weights is null ? null : Arrays.Gather(label.Weights, rows);
        return (features.Take(rows, weights), label.Take(rows, weights));
    }
}
