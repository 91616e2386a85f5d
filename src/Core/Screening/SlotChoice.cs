namespace MLNet.TreeFlow;

/// <summary>Decides, from every slot's evidence, which slots the options keep.</summary>
internal sealed class SlotChoice
{
    /// <summary>
    /// The default keeps this many slots on any evidence, and more only on clear evidence, up to so many for each row.
    /// Chosen with <c>selection-accuracy</c>.
    /// </summary>
    private const int FreeSlots = 100;
    private const double ClearEvidence = 2;
    private const int SlotsPerRow = 3;

    /// <summary>With a number of slots to fill, so many candidates for each are looked through for ones that differ, and at least so many.</summary>
    private const int CandidatesPerSlot = 50;
    private const int FewestCandidates = 5000;

    /// <summary>The permutation rule takes enough draws for so many to lie beyond its cut-off, and at least so many in all.</summary>
    private const double DrawsBeyondCutOff = 20;
    private const double FewestCutOffDraws = 2000;

    /// <summary>The false discovery rule takes so many draws for each slot, within these limits. More give finer p-values, and take longer.</summary>
    private const double DrawsPerSlot = 20;
    private const double FewestPValueDraws = 4000;
    private const double MostPValueDraws = 200_000;

    private readonly Table _features;
    private readonly ClassLabels _labels;
    private readonly ScreeningOptions _options;
    private readonly TrainingContext _context;
    private readonly double[] _evidence;

    // Constant slots do not count as tests.
    private readonly int[] _varying;

    public SlotChoice(Table features, ClassLabels labels, SlotMeasure[] measures, ScreeningOptions options, TrainingContext context)
    {
        _features = features;
        _labels = labels;
        _options = options;
        _context = context;
        _evidence = Array.ConvertAll(measures, measure => measure.Evidence);
        _varying = [.. Enumerable.Range(0, measures.Length).Where(slot => !measures[slot].IsConstant)];
        Ranked = [.. _varying.OrderByDescending(slot => _evidence[slot])];
        Inclusions = new double[measures.Length];
        foreach (var (slot, inclusion) in _varying.Zip(InclusionProbabilities.Of(Arrays.Gather(_evidence, _varying), _varying.Length)))
            Inclusions[slot] = inclusion;
        foreach (SlotPartners pair in options.ScreenPairs && Ranked.Length > 1 ? PairScreen.Find(features, Ranked, labels, context) : [])
        {
            Partners.TryAdd(pair.First, (pair.Second, pair.Evidence));
            Partners.TryAdd(pair.Second, (pair.First, pair.Evidence));
        }
    }

    /// <summary>The slots that vary, from the most evidence down.</summary>
    public int[] Ranked { get; }

    /// <summary>Every slot's inclusion probability.</summary>
    public double[] Inclusions { get; }

    /// <summary>For a slot that matters in a pair, the other slot and the pair's evidence.</summary>
    public Dictionary<int, (int? Slot, double Evidence)> Partners { get; } = [];

    /// <summary>The kept slots, and for each that was dropped as a repeat, the one kept for it.</summary>
    public (List<int> Kept, Dictionary<int, int> KeptFor) Keep(int? count)
    {
        double Best(int slot) => Partners.TryGetValue(slot, out var partner) ? Math.Max(_evidence[slot], partner.Evidence) : _evidence[slot];
        int[] passed = [.. (count is null ? Passed().Union(Partners.Keys) : Ranked).OrderByDescending(Best)];
        if (!_options.DropRedundantSlots)
            return ([.. passed.Take(count ?? passed.Length)], []);
        int candidates = count is null ? passed.Length : (int)Math.Clamp((long)CandidatesPerSlot * count.Value, FewestCandidates, int.MaxValue);
        return new Redundancy(_features, _labels, _context).Thin(passed.Take(candidates), count ?? int.MaxValue);
    }

    /// <summary>
    /// Where thousands of slots matter, the prior lets in ones whose own evidence is against them. And the next trainer cannot weigh
    /// many more slots than it has rows, so past the first few they must be both clear and among the best.
    /// </summary>
    private IEnumerable<int> Trim(IEnumerable<int> likely)
    {
        long most = (long)SlotsPerRow * _features.RowCount;
        return likely.TakeWhile((slot, place) => place < FreeSlots ? _evidence[slot] > 0 : _evidence[slot] > ClearEvidence && place < most);
    }

    private IEnumerable<int> Passed()
    {
        double level = _options.LevelOrDefault;
        PermutationNull Shuffle(double draws) => PermutationNull.Of(_features.Pick(_varying), _labels, _options.Evidence, (int)draws, _context);
        switch (_options.Rule)
        {
            case SelectionRule.Permutation:
                double cutOff = Shuffle(Math.Max(FewestCutOffDraws, DrawsBeyondCutOff / level)).CutOff(level);
                return _varying.Where(slot => _evidence[slot] > cutOff);
            case SelectionRule.FalseDiscoveryRate:
                PermutationNull shuffled = Shuffle(Math.Clamp(DrawsPerSlot * _varying.Length, FewestPValueDraws, MostPValueDraws));
                return FalseDiscoveryRule.Select(Arrays.Gather(_evidence, _varying), shuffled, level, _context).Select(i => _varying[i]);
            default:
                IEnumerable<int> likely = Ranked.Where(slot => Inclusions[slot] > level);
                return _options.Level is null ? Trim(likely) : likely;
        }
    }
}
