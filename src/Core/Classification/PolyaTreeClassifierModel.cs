using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>A fitted classifier in which each feature adds its own part to the log-odds. It is immutable and safe to share between threads.</summary>
/// <remarks>
/// A row holds the feature column's slots in order, with NaN for a missing value. Classes count from 0: false and then true,
/// or the label's keys in order.
/// </remarks>
public sealed class PolyaTreeClassifierModel
{
    /// <summary>A saved intercept beyond this is damage.</summary>
    private const double LargestIntercept = 1e6;

    // For every class; −∞ for one that training did not see. The votes know only the others.
    private readonly double[] _intercepts;
    private readonly int[] _seen;
    private readonly RowExpansion _expansion;
    private readonly FeatureVote[] _votes;
    private readonly string[] _names;
    private readonly int[] _featureOfVote;

    internal PolyaTreeClassifierModel(RowExpansion expansion, double[] intercepts, double voteScale, double smoothing, FeatureVote[] votes, string[] names)
    {
        VoteScale = voteScale;
        Smoothing = smoothing;
        _expansion = expansion;
        _intercepts = intercepts;
        _votes = votes;
        _names = names;
        _seen = [.. Enumerable.Range(0, intercepts.Length).Where(code => double.IsFinite(intercepts[code]))];

        // The parts of a time vote apart, and are shown as one feature under the name of the strongest.
        var partsOfFeatures = Enumerable.Range(0, votes.Length).GroupBy(SourceOf).OrderBy(parts => parts.Key);
        int[] strongest = [.. partsOfFeatures.Select(parts => parts.MaxBy(i => votes[i].Evidence))];
        int[] sources = [.. strongest.Select(SourceOf)];
        _featureOfVote = [.. Enumerable.Range(0, votes.Length).Select(i => Array.BinarySearch(sources, SourceOf(i)))];
        Features = [.. strongest.Select(i => new ClassifierFeature(SourceOf(i), names[i], votes[i].Evidence, votes[i].Inclusion))];
        int SourceOf(int vote) => expansion.SourceOf(votes[vote].Slot);
    }

    /// <summary>The number of values in a row.</summary>
    public int SlotCount => _expansion.InputCount;

    /// <summary>The number of classes, with any that had no training rows.</summary>
    public int ClassCount => _intercepts.Length;

    /// <summary>The features that vote or are in the linear fit, in slot order. The other slots are not stored and change nothing.</summary>
    public IReadOnlyList<ClassifierFeature> Features { get; }

    /// <summary>The smoothing that was given or chosen.</summary>
    public double Smoothing { get; }

    /// <summary>What calibration multiplies every vote by. It is far below 1 when features repeat each other, or say little.</summary>
    public double VoteScale { get; }

    /// <summary>Each class's log probability before any feature votes, up to a constant; −∞ for a class that had no training rows.</summary>
    public IReadOnlyList<double> Intercepts => _intercepts.AsReadOnly();

    /// <summary>The probability of each class.</summary>
    /// <param name="row">The <see cref="SlotCount"/> values of a row.</param>
    /// <param name="destination">Receives <see cref="ClassCount"/> probabilities that sum to 1.</param>
    public void GetProbabilities(ReadOnlySpan<double> row, Span<double> destination)
    {
        Check.Length(row.Length, SlotCount, nameof(row));
        Check.Length(destination.Length, ClassCount, nameof(destination));
        GetLogs(row, destination);
        Softmax.Normalize(destination);
    }

    /// <inheritdoc cref="GetProbabilities(ReadOnlySpan{double}, Span{double})"/>
    [OverloadResolutionPriority(WideRow.Priority)]
    public void GetProbabilities(ReadOnlySpan<float> row, Span<double> destination)
    {
        using var wide = new WideRow(row);
        GetProbabilities(wide.Values, destination);
    }

    /// <summary>
    /// What each feature adds to the log-odds of one class against another.
    /// With the difference of their <see cref="Intercepts"/>, they sum to the log-odds.
    /// </summary>
    /// <param name="row">The <see cref="SlotCount"/> values of a row.</param>
    /// <param name="forClass">The class that a positive contribution favours.</param>
    /// <param name="againstClass">The class that a negative contribution favours.</param>
    /// <param name="destination">Receives one contribution for each of <see cref="Features"/>.</param>
    public void GetContributions(ReadOnlySpan<double> row, int forClass, int againstClass, Span<double> destination)
    {
        Check.Length(row.Length, SlotCount, nameof(row));
        Check.Length(destination.Length, Features.Count, nameof(destination));
        int first = Array.BinarySearch(_seen, forClass);
        int second = Array.BinarySearch(_seen, againstClass);
        Check.That(first >= 0, forClass, nameof(forClass), "a class that had training rows, counting from 0");
        Check.That(second >= 0, againstClass, nameof(againstClass), "a class that had training rows, counting from 0");
        Span<double> sums = stackalloc double[_seen.Length];
        destination.Clear();
        for (int i = 0; i < _votes.Length; i++)
        {
            sums.Clear();
            _votes[i].Add(_expansion.ValueAt(row, _votes[i].Slot), VoteScale, sums);
            destination[_featureOfVote[i]] += sums[first] - sums[second];
        }
    }

    /// <inheritdoc cref="GetContributions(ReadOnlySpan{double}, int, int, Span{double})"/>
    [OverloadResolutionPriority(WideRow.Priority)]
    public void GetContributions(ReadOnlySpan<float> row, int forClass, int againstClass, Span<double> destination)
    {
        using var wide = new WideRow(row);
        GetContributions(wide.Values, forClass, againstClass, destination);
    }

    internal static PolyaTreeClassifierModel Read(ModelReader reader)
    {
        var expansion = RowExpansion.Read(reader);
        double[] intercepts = reader.ReadDoubles(double.NegativeInfinity, LargestIntercept);
        int seen = intercepts.Count(double.IsFinite);
        ModelReader.Require(seen is >= 2 and <= LabelClasses.MostClasses, "it has too few or too many classes");
        double scale = reader.ReadDouble(0, VoteScaling.LargestScale);
        double smoothing = reader.ReadDouble(0);
        FeatureVote[] votes = reader.ReadList(() => FeatureVote.Read(reader, expansion.Count, seen));
        ModelReader.Require(votes.Zip(votes.Skip(1)).All(pair => pair.First.Slot < pair.Second.Slot), "its features are out of order");
        return new(expansion, intercepts, scale, smoothing, votes, [.. votes.Select(_ => reader.ReadString())]);
    }

    /// <summary>The slots that vote, and have no vote for a missing value.</summary>
    internal IEnumerable<int> NeverMissing => _votes.Where(vote => vote.IfMissing.All(log => log == 0)).Select(vote => vote.Slot);

    /// <summary>Each class's log probability, up to a constant.</summary>
    internal void GetLogs(ReadOnlySpan<double> row, Span<double> destination)
    {
        Span<double> sums = stackalloc double[_seen.Length];
        foreach (FeatureVote vote in _votes)
            vote.Add(_expansion.ValueAt(row, vote.Slot), VoteScale, sums);
        _intercepts.CopyTo(destination);
        for (int group = 0; group < sums.Length; group++)
            destination[_seen[group]] += sums[group];
    }

    /// <summary>The likeliest class that had training rows, apart from one that may be left out. The first wins a tie.</summary>
    internal int Likeliest(ReadOnlySpan<double> logs, int except = -1)
    {
        int best = -1;
        foreach (int code in _seen)
            best = code != except && (best < 0 || logs[code] > logs[best]) ? code : best;
        return best;
    }

    internal void Write(ModelWriter writer)
    {
        _expansion.Write(writer);
        writer.Write(_intercepts);
        writer.Write(VoteScale);
        writer.Write(Smoothing);
        writer.WriteList(_votes, vote => vote.Write(writer));
        foreach (string name in _names)
            writer.Write(name);
    }
}
