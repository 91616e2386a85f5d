namespace MLNet.TreeFlow;

/// <summary>Turns a row's slots into the columns of a linear model: a 1 for the intercept, and then each term.</summary>
/// <param name="slotCount">The slots of a row, without any group.</param>
/// <param name="terms">The terms.</param>
/// <param name="knownCodes">For each slot of categories, its codes in increasing order. Any other counts as the average category.</param>
internal sealed class LinearDesign(int slotCount, DesignTerm[] terms, Dictionary<int, double[]> knownCodes)
{
    /// <summary>The work of a fit and of scoring grows as the square of the terms, and nobody reads more.</summary>
    public const int MostTerms = 256;

    public int SlotCount => slotCount;

    public int Width => terms.Length + 1;

    public static LinearDesign Read(ModelReader reader)
    {
        int slotCount = reader.ReadInt32(0, int.MaxValue - 1);
        DesignTerm[] terms = reader.ReadList(() => DesignTerm.Read(reader, slotCount));
        ModelReader.Require(terms.Length <= MostTerms, "a linear model has too many terms");
        var knownCodes = new Dictionary<int, double[]>();
        foreach (var (slot, codes) in reader.ReadList(() => (reader.ReadInt32(), reader.ReadList(reader.ReadAnyDouble))))
            knownCodes[slot] = codes;
        return new(slotCount, terms, knownCodes);
    }

    public void Encode(ReadOnlySpan<double> row, Span<double> columns)
    {
        columns[0] = 1;
        for (int j = 0; j < terms.Length; j++)
        {
            double value = row[terms[j].Slot];
            bool isNew = knownCodes.TryGetValue(terms[j].Slot, out double[]? codes) && Array.BinarySearch(codes, value) < 0;
            columns[j + 1] = isNew ? 0 : terms[j].Encode(value);
        }
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(slotCount);
        writer.WriteList(terms, term => term.Write(writer));
        writer.WriteList(knownCodes, known =>
        {
            writer.Write(known.Key);
            writer.Write(known.Value);
        });
    }
}
