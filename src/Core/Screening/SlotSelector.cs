using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Scores every slot against a label and decides which to keep: never a constant one, and for a stage never none.</summary>
internal static class SlotSelector
{
    /// <summary>Each slot costs a few hundred bytes in training, even when it is all zero.</summary>
    public const int MostSlots = 1 << 22;

    /// <summary>Throws unless the options and the number of slots to keep, if any, make sense together.</summary>
    public static void Validate(int? slotsInOutput, ScreeningOptions options)
    {
        options.Validate();
        Check.AtLeast(slotsInOutput ?? 1, 1, nameof(slotsInOutput));
        if (slotsInOutput is not null && (options.Rule != SelectionRule.InclusionProbability || options.Level is not null))
            throw new ArgumentException($"slotsInOutput is {slotsInOutput}, and the options set a Rule or a Level too. Give either a number of slots or a rule.", nameof(slotsInOutput));
    }

    public static SlotScore[] Fit(Table features, Table label, int? slotsInOutput, ScreeningOptions options, TrainingContext context, bool keepsOne = true)
    {
        ClassLabels labels = LabelClasses.Of(label, quantileClasses: true, context).Labels;
        var (measures, parts, judged) = TimeScreening.Measure(features, labels, options.Evidence, context);
        // Shuffled labels and pairs must see each time by the part that was judged.
        features = judged;
        int[] varying = [.. Enumerable.Range(0, measures.Length).Where(slot => !measures[slot].IsConstant)];
        string source = features.SourceName;
        if (varying.Length == 0)
            throw new ArgumentException(Invariant($"Every slot of {source} has the same value in all {features.RowCount:N0} rows, so there is nothing to select. Check how the column is built."));

        // From here on, an index is a place among the slots that vary. Constant ones do not count as tests.
        double[] evidence = [.. varying.Select(slot => measures[slot].Evidence)], probabilities = InclusionProbabilities.Of(evidence, varying.Length);
        IEnumerable<int> all = Enumerable.Range(0, varying.Length), ranked = all.OrderByDescending(i => evidence[i]);
        double level = options.LevelOrDefault;
        PermutationNull Shuffle(double draws) =>
            PermutationNull.Of(new(Arrays.Gather(features.Slots, varying), Arrays.Gather(features.Values, varying), features.RowCount), labels, options.Evidence, (int)draws, context);

        SlotPartners[] pairs = options.ScreenPairs && varying.Length > 1 ? PairScreen.Find(features, [.. ranked.Select(i => varying[i])], labels, context) : [];
        var partners = new Dictionary<int, (int? Slot, double Evidence)>();
        foreach (SlotPartners pair in pairs)
        {
            partners.TryAdd(pair.First, (pair.Second, pair.Evidence));
            partners.TryAdd(pair.Second, (pair.First, pair.Evidence));
        }

        double Best(int i) => partners.TryGetValue(varying[i], out var partner) ? Math.Max(evidence[i], partner.Evidence) : evidence[i];
        int[] kept = [.. (slotsInOutput, options.Rule) switch
        {
            ({ } count, _) => ranked.OrderByDescending(Best).Take(count),
            (_, SelectionRule.Permutation) when Shuffle(Math.Max(2000, 20 / level)).CutOff(level) is var cutOff => all.Where(i => evidence[i] > cutOff),
            (_, SelectionRule.FalseDiscoveryRate) => FalseDiscoveryRule.Select(evidence, Shuffle(Math.Clamp(20.0 * varying.Length, 4000, 200_000)), level, context),
            _ => all.Where(i => probabilities[i] > level),
        }];
        if (slotsInOutput is null)
            kept = [.. kept.Union(all.Where(i => partners.ContainsKey(varying[i])))];
        if (kept.Length < slotsInOutput)
            context.Warn(Invariant($"slotsInOutput is {slotsInOutput:N0}, but only {kept.Length:N0} slots of {source} vary, so the output has {kept.Length:N0}."));
        if (kept.Length == 0 && keepsOne)
        {
            kept = [ranked.First()];
            context.Warn($"No slot of {source} has enough evidence of a link to label '{label.Slots[0].Source}', so only the best, '{features.Slots[varying[kept[0]]].Name}', is kept. Supply more rows, or set slotsInOutput to keep more.");
        }

        var (probabilityOf, isKept) = (new double[measures.Length], new bool[measures.Length]);
        foreach (int i in all)
            probabilityOf[varying[i]] = probabilities[i];
        foreach (int i in kept)
            isKept[varying[i]] = true;
        return [.. measures.Select((measure, slot) => new SlotScore(slot, features.Slots[slot].Name, measure.Evidence, probabilityOf[slot], measure.EffectSize, isKept[slot])
        {
            Part = parts.GetValueOrDefault(slot),
            Partner = partners.GetValueOrDefault(slot).Slot,
            PairEvidence = partners.GetValueOrDefault(slot).Evidence,
        })];
    }
}
