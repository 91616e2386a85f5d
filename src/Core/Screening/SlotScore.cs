namespace MLNet.TreeFlow;

/// <summary>What the selector found out about one slot of its input.</summary>
public sealed record SlotScore
{
    internal SlotScore(int slot, string name, double evidence, double inclusionProbability, double effectSize, bool selected)
    {
        Slot = slot;
        Name = name;
        Evidence = evidence;
        InclusionProbability = inclusionProbability;
        EffectSize = effectSize;
        Selected = selected;
    }

    /// <summary>The slot's position in the input, from 0.</summary>
    public int Slot { get; init; }

    /// <summary>The slot's name, or the column's name and the position if it has none.</summary>
    public string Name { get; init; }

    /// <summary>The natural log of the Bayes factor for a difference between the classes. Above 0 favours one; a constant slot has 0.</summary>
    public double Evidence { get; init; }

    /// <summary>The probability that the slot matters, allowing for the number of slots. A constant slot has 0.</summary>
    public double InclusionProbability { get; init; }

    /// <summary>
    /// The largest difference, between one class and the rest, in the share of rows that fall in some range of values or are
    /// missing. From 0 to 1.
    /// </summary>
    public double EffectSize { get; init; }

    /// <summary>Whether the slot is in the output.</summary>
    public bool Selected { get; init; }

    /// <summary>
    /// With <see cref="ScreeningOptions.ScreenPairs"/>, the slot with which this one tells most beyond what the two tell alone.
    /// Null if there is none.
    /// </summary>
    public int? Partner { get; init; }

    /// <summary>
    /// The natural log of the odds that this slot and its <see cref="Partner"/> matter together, allowing for the number of
    /// pairs; 0 without a partner.
    /// </summary>
    public double PairEvidence { get; init; }

    /// <summary>For a time, the part of it that tells most, such as "weekday" or "time of day". Null for the time itself and for other slots.</summary>
    public string? Part { get; internal init; }

    /// <summary>For a slot that was dropped because it repeats a better one, the kept slot that stands for it. Otherwise null.</summary>
    public int? RepresentedBy { get; internal init; }

    /// <summary>
    /// Whether this slot alone all but fixes the label. That often means that it was filled in after the label was known, and
    /// will not be there when a prediction is needed.
    /// </summary>
    public bool GivesLabelAway { get; internal init; }

    internal static void WriteAll(ModelWriter writer, IReadOnlyCollection<SlotScore> scores)
    {
        writer.Write(scores.Count(score => score.Selected));
        writer.WriteList(scores, score =>
        {
            writer.Write(score.Evidence);
            writer.Write(score.InclusionProbability);
            writer.Write(score.EffectSize);
            writer.Write(score.Selected);
            writer.WriteOptional(score.Part, writer.Write);
            writer.Write(score.RepresentedBy ?? -1);
            writer.Write(score.GivesLabelAway);
            writer.Write(score.Partner ?? -1);
            if (score.Partner is not null)
                writer.Write(score.PairEvidence);
        });
    }

    /// <summary>Reads one score for each slot. The names are saved with the input column, and not again here.</summary>
    internal static SlotScore[] ReadAll(ModelReader reader, int slotCount, Func<int, string> nameOf)
    {
        int selected = reader.ReadInt32(1, slotCount);
        SlotScore[] read = reader.ReadList(() =>
        {
            var score = new SlotScore(0, "", reader.ReadDouble(), reader.ReadDouble(0, 1), reader.ReadDouble(0, 1), reader.ReadBoolean())
            {
                Part = reader.Version == 1 ? null : reader.ReadOptional(reader.ReadString),
                RepresentedBy = reader.Version > 1 && reader.ReadInt32(-1, slotCount - 1) is >= 0 and var kept ? kept : null,
                GivesLabelAway = reader.Version > 1 && reader.ReadBoolean(),
            };
            return reader.ReadInt32(-1, slotCount - 1) is >= 0 and var partner ? score with { Partner = partner, PairEvidence = reader.ReadDouble(0) } : score;
        });
        ModelReader.Require(read.Length == slotCount && read.Count(score => score.Selected) == selected, "the scores are not those of the input's slots");
        return [.. read.Select((score, slot) => score with { Slot = slot, Name = nameOf(slot) })];
    }
}
