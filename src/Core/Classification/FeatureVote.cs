namespace MLNet.TreeFlow;

/// <summary>What one slot adds to each class's log probability: its log density ratio, times the probability that it matters.</summary>
/// <param name="Slot">The slot's position.</param>
/// <param name="Evidence">Its log Bayes factor.</param>
/// <param name="Inclusion">The probability that it matters: ω in Yu, Azizi and Ormerod (2020).</param>
/// <param name="IfMissing">Each class's log ratio for NaN; 0 when training had none.</param>
/// <param name="IfPresent">Each class's log ratio for having a value at all.</param>
/// <param name="Ratios">The log ratios among the values that are there; null if the slot is only in the linear fit.</param>
internal sealed record FeatureVote(int Slot, double Evidence, double Inclusion, double[] IfMissing, double[] IfPresent, ClassRatios? Ratios)
{
    /// <summary>The slot's part in the linear fit, if it has one. It is scaled already.</summary>
    public LinearVote? Line { get; init; }

    public static FeatureVote Fit(Voter voter, ClassDensity density, double smoothing)
    {
        ClassCells cells = voter.Cells;
        double[] ifMissing = new double[cells.ClassCount];
        double[] ifPresent = new double[cells.ClassCount];
        double missing = cells.Missing.Sum();
        double present = cells.Present.Sum();
        for (int group = 0; group < cells.ClassCount && missing > 0; group++)
        {
            var (left, right) = PolyaTreePredictive.Node(cells.Missing[group], cells.Present[group], missing, present, 1);
            ifMissing[group] = ClassRatios.Log(left);
            ifPresent[group] = ClassRatios.Log(right);
        }

        return new(voter.Slot, voter.Evidence, voter.Inclusion, ifMissing, ifPresent, ClassRatios.Fit(cells, density, smoothing));
    }

    public static FeatureVote Read(ModelReader reader, int slotCount, int classCount)
    {
        double[] PerClass()
        {
            double[] logs = reader.ReadDoubles(-ClassRatios.Largest, ClassRatios.Largest);
            ModelReader.Require(logs.Length == classCount, "a feature has more or fewer votes than there are classes");
            return logs;
        }

        var vote = new FeatureVote(reader.ReadInt32(0, slotCount - 1), reader.ReadDouble(), reader.ReadDouble(0, 1), PerClass(), PerClass(), Ratios: null);
        return reader.Version == 1 ? vote with { Ratios = ClassRatios.Read(reader, classCount) } : vote with
        {
            Ratios = reader.ReadOptional(() => ClassRatios.Read(reader, classCount)),
            Line = reader.ReadOptional(() => LinearVote.Read(reader, classCount)),
        };
    }

    /// <summary>Adds the vote for each class times a scale, and any part in the linear fit.</summary>
    public void Add(double value, double scale, Span<double> sums)
    {
        Line?.Add(value, sums);
        if (Ratios is null)
            return;
        double[] logs = double.IsNaN(value) ? IfMissing : IfPresent;
        for (int group = 0; group < sums.Length; group++)
            sums[group] += scale * Inclusion * logs[group];
        if (!double.IsNaN(value))
            Ratios.Add(value, scale * Inclusion, sums);
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Slot);
        writer.Write(Evidence);
        writer.Write(Inclusion);
        writer.Write(IfMissing);
        writer.Write(IfPresent);
        writer.WriteOptional(Ratios, ratios => ratios.Write(writer));
        writer.WriteOptional(Line, line => line.Write(writer));
    }
}
