namespace MLNet.TreeFlow;

/// <summary>A slot that passed the screening, with all that is needed to fit its vote at any smoothing.</summary>
internal sealed record Voter(int Slot, double Evidence, double Inclusion, ClassCells Cells);
