namespace MLNet.TreeFlow;

internal static class TableExtensions
{
    extension(Table)
    {
        /// <summary>A table of real slots named x0, x1 and so on.</summary>
        public static Table FromRows(IReadOnlyList<double[]> rows, double[] weights = null)
        {
            Slot[] slots = [.. Enumerable.Range(0, rows[0].Length).Select(j => new Slot($"x{j}", $"x{j}"))];
            var builder = new TableBuilder(slots.Length, long.MaxValue, 0);
            for (int i = 0; i < rows.Count; i++)
                builder.AddRow(rows[i], weights?[i] ?? 1);
            return builder.Build(slots);
        }
    }
}
