namespace MLNet.TreeFlow;

/// <summary>The cells of one column, in the order of the unit interval.</summary>
/// <param name="Values">Each cell's value. The body's entry is its middle value.</param>
/// <param name="Masses">Each cell's share of the training weight.</param>
/// <param name="BodyCell">Which cell is the body, or −1.</param>
internal readonly record struct ColumnCells(double[] Values, double[] Masses, int BodyCell);
