using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Scores every slot against a label and decides which to keep: never a constant one, and for a stage never none.</summary>
internal static class SlotSelector
{
    /// <summary>Each slot costs a few hundred bytes in training, even when it is all zero.</summary>
    public const int MostSlots = 1 << 22;

    /// <summary>Only so many of the best slots, with an effect at least this large, are checked for giving the label away.</summary>
    private const int MostGiveaways = 10;
    private const double GiveawayEffect = 0.9;

    /// <summary>Throws unless the options and the number of slots to keep, if any, make sense together.</summary>
    public static void Validate(int? slotsInOutput, ScreeningOptions options)
    {
        options.Validate();
        Check.AtLeast(slotsInOutput ?? 1, 1, nameof(slotsInOutput));
        if (slotsInOutput is not null && (options.Rule != SelectionRule.InclusionProbability || options.Level is not null))
        {
            throw new ArgumentException(
                $"slotsInOutput is {slotsInOutput}, and the options set a Rule or a Level too. Give either a number of slots or a rule.",
                nameof(slotsInOutput));
        }
    }

    public static SlotScore[] Fit(Table features, Table label, int? slotsInOutput, ScreeningOptions options, TrainingContext context, bool keepsOne = true)
    {
        (features, label) = LoneClasses.LeaveOut(features, label, context);
        ClassLabels labels = LabelClasses.Of(label, quantileClasses: true, context).Labels;

        // Shuffled labels and pairs must see each time by the part that was judged.
        var (measures, parts, judged) = TimeScreening.Measure(features, labels, options.Evidence, context);
        string source = judged.SourceName;
        if (measures.All(measure => measure.IsConstant))
        {
            throw new ArgumentException(Invariant($"Every slot of {source} has the same value in all {judged.RowCount:N0} rows, ")
                + "so there is nothing to select. Check how the column is built.");
        }

        var choice = new SlotChoice(judged, labels, measures, options, context);
        var (kept, keptFor) = choice.Keep(slotsInOutput);
        if (kept.Count < slotsInOutput)
        {
            string differ = keptFor.Count > 0 ? " and differ from each other" : "";
            context.Warn(Invariant($"slotsInOutput is {slotsInOutput:N0}, but only {kept.Count:N0} slots of {source} vary{differ}, ")
                + Invariant($"so the output has {kept.Count:N0}."));
        }

        if (kept.Count == 0 && keepsOne)
        {
            kept = [choice.Ranked[0]];
            context.Warn($"No slot of {source} has enough evidence of a link to label '{label.Slots[0].Source}', "
                + $"so only the best, '{judged.Slots[kept[0]].Name}', is kept. Supply more rows, or set slotsInOutput to keep more.");
        }

        HashSet<int> selected = [.. kept];
        bool GivesLabelAway(int slot) => measures[slot].EffectSize >= GiveawayEffect && Giveaway.Holds(judged, slot, label, context);
        HashSet<int> giveaways = [.. choice.Ranked.Take(MostGiveaways).Where(GivesLabelAway)];
        SlotScore ScoreOf(SlotMeasure measure, int slot) =>
            new(slot, judged.Slots[slot].Name, measure.Evidence, choice.Inclusions[slot], measure.EffectSize, selected.Contains(slot))
            {
                Part = parts.GetValueOrDefault(slot),
                Partner = choice.Partners.GetValueOrDefault(slot).Slot,
                PairEvidence = choice.Partners.GetValueOrDefault(slot).Evidence,
                RepresentedBy = keptFor.TryGetValue(slot, out int other) ? other : null,
                GivesLabelAway = giveaways.Contains(slot),
            };
        return [.. measures.Select(ScoreOf)];
    }
}
