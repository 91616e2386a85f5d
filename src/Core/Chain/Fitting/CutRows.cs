using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>The rows that a cut's classifier learns from: those that had room on both of its sides. One column's cuts use it in turn.</summary>
internal sealed class CutRows(LinkRows link, CutPredictors predictors)
{
    /// <summary>More rows than this add little to one cut, so a large table's first cuts see a sample.</summary>
    private const int MostRows = 32_768;

    private readonly int[] _places = new int[MostRowsOf(link)];
    private readonly int[] _rows = new int[MostRowsOf(link)];
    private readonly float[] _targets = new float[MostRowsOf(link)];
    private readonly float[] _weights = new float[MostRowsOf(link)];
    private readonly float[] _scores = new float[MostRowsOf(link)];
    private readonly float[] _indices = new float[MostRowsOf(link)];

    public int Count { get; private set; }

    /// <summary>Each row's place in the column's order.</summary>
    public ReadOnlySpan<int> Places => _places.AsSpan(0, Count);

    /// <summary>1 for the right side and 0 for the left.</summary>
    public ReadOnlySpan<float> Targets => _targets.AsSpan(0, Count);

    public ReadOnlySpan<float> Weights => _weights.AsSpan(0, Count);

    /// <summary>The log-odds so far, which start as those of the room.</summary>
    public Span<float> Scores => _scores.AsSpan(0, Count);

    public Span<float> Indices => _indices.AsSpan(0, Count);

    /// <summary>Takes the rows of the next cut.</summary>
    /// <param name="places">The run of the column's rows that lies in the stretch.</param>
    /// <param name="stretch">The stretch that is cut.</param>
    /// <param name="point">Where it is cut.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Take(Range places, ValueBounds stretch, double point)
    {
        int first = places.Start.Value;
        int length = places.End.Value - first;
        float logOdds = 0;
        Count = 0;

        // A sample is evenly spaced in the column's order, so that it has each side's true share.
        for (int i = 0; i < Math.Min(length, MostRows); i++)
        {
            int place = first + (length <= MostRows ? i : (int)((long)i * length / MostRows));
            if (i == 0 || !link.ShareOneRoom)
            {
                ReadOnlySpan<double> room = link.RoomAt(place);
                logOdds = MathF.Log((float)(UnitSet.Mass(room, point, stretch.Maximum) / UnitSet.Mass(room, stretch.Minimum, point)));
            }

            int row = link.Rows[place];
            _places[Count] = place;
            _rows[Count] = row;
            _targets[Count] = link.Units[place] >= point ? 1 : 0;
            _weights[Count] = predictors.Weights?[row] ?? 1;
            _scores[Count] = logOdds;
            _indices[Count] = predictors.Indices[row];
            Count += float.IsFinite(logOdds) ? 1 : 0;
        }
    }

    /// <summary>The same rows for a booster, which adds to the same scores.</summary>
    public BoostedRows ForBoosting() =>
        new(predictors.Features, _rows.AsSpan(0, Count), _targets.AsMemory(0, Count), _weights.AsMemory(0, Count), _scores.AsMemory(0, Count));

    private static int MostRowsOf(LinkRows link) => Math.Min(link.Rows.Length, MostRows);
}
