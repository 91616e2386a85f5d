using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace MLNet.TreeFlow;

/// <summary>
/// Some training rows, to measure distances from. The nearest one shows fine structure. The nearest of the core, which leaves
/// out the rows that are themselves far from others, shows a cluster of anomalies that was in the training rows.
/// </summary>
internal sealed class ReferenceRows
{
    /// <summary>Twice as many gained nothing in <c>anomalies</c>. A wide table keeps fewer, within the number of values.</summary>
    private const int MostRows = 1024;
    private const int MostValues = 1 << 20;

    /// <summary>The core leaves out this share of the rows: those with the largest mean distance to so many others.</summary>
    private const double OuterShare = 0.1;
    private const int CoreNeighbours = 40;

    /// <summary>The distance from the core is a mean over this many of its rows, so that a few anomalies left in it do not decide it.</summary>
    private const int FarNeighbours = 20;

    /// <summary>What two different categories add to a squared distance: as much as two numbers drawn at random do on average.</summary>
    private const float Mismatch = 2;

    /// <summary>Each coordinate of all the rows in turn, with the core's rows first. Each run is padded to whole vectors.</summary>
    private readonly float[] _points;
    private readonly int _count;
    private readonly int _numberCount;

    private ReferenceRows(float[] points, int count, int numberCount)
    {
        _points = points;
        _count = count;
        _numberCount = numberCount;
    }

    private int CoreCount => _count - (int)(OuterShare * _count);

    private int Stride => StrideOf(_count);

    public static ReferenceRows Fit(DetectorRows rows, Coordinates coordinates, TrainingContext context)
    {
        int count = Math.Min(MostRows, MostValues / Math.Max(coordinates.Count, 1));
        float[][] points = coordinates.Place(rows, [.. rows.Sample.Take(count)]);
        ReferenceRows all = Of(points, coordinates);
        double[] remoteness = context.Map(points.Length, row =>
        {
            Span<float> squares = stackalloc float[all.Stride];
            all.SquaredDistances(points[row], squares);
            return MeanOfNearest(squares[..points.Length], CoreNeighbours);
        });
        return Of([.. points.Index().OrderBy(point => remoteness[point.Index]).Select(point => point.Item)], coordinates);
    }

    /// <summary>The distance to the nearest row, and the mean distance to the nearest of the core.</summary>
    public (double Near, double Far) Measure(ReadOnlySpan<float> point)
    {
        Span<float> squares = stackalloc float[Stride];
        SquaredDistances(point, squares);
        return (MeanOfNearest(squares[.._count], 1), MeanOfNearest(squares[..CoreCount], FarNeighbours));
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(_count);
        writer.Write(_points);
    }

    public static ReferenceRows Read(ModelReader reader, Coordinates coordinates)
    {
        int count = reader.ReadInt32(0, MostRows);
        var rows = new ReferenceRows(Coordinates.ReadPoints(reader), count, coordinates.NumberCount);
        ModelReader.Require(rows._points.Length == rows.Stride * coordinates.Count, "its reference rows do not match its columns");
        return rows;
    }

    /// <summary>A whole number of the widest vectors, so that a saved model does not depend on the machine.</summary>
    private static int StrideOf(int count) => (count + Vector512<float>.Count - 1) / Vector512<float>.Count * Vector512<float>.Count;

    private static ReferenceRows Of(float[][] points, Coordinates coordinates)
    {
        int stride = StrideOf(points.Length);
        var laidOut = new float[stride * coordinates.Count];
        for (int row = 0; row < points.Length; row++)
        {
            for (int axis = 0; axis < coordinates.Count; axis++)
                laidOut[(axis * stride) + row] = points[row][axis];
        }

        return new(laidOut, points.Length, coordinates.NumberCount);
    }

    /// <summary>The mean root of the smallest squares; 0 if there are none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double MeanOfNearest(ReadOnlySpan<float> squares, int count)
    {
        Span<float> nearest = stackalloc float[count];
        nearest.Fill(float.PositiveInfinity);
        for (int first = 0; first < squares.Length; first += Vector<float>.Count)
        {
            ReadOnlySpan<float> run = squares.Slice(first, Math.Min(Vector<float>.Count, squares.Length - first));
            if (run.Length == Vector<float>.Count && !Vector.LessThanAny(new Vector<float>(run), new Vector<float>(nearest[^1])))
                continue;

            foreach (float square in run)
            {
                if (square < nearest[^1])
                    Insert(square, nearest);
            }
        }

        double sum = 0;
        int found = 0;
        for (; found < count && float.IsFinite(nearest[found]); found++)
            sum += MathF.Sqrt(nearest[found]);
        return sum / Math.Max(found, 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Insert(float square, Span<float> sorted)
    {
        int place = sorted.Length - 1;
        for (; place > 0 && sorted[place - 1] > square; place--)
            sorted[place] = sorted[place - 1];
        sorted[place] = square;
    }

    /// <summary>One exact match is put infinitely far away, so that a training row is not its own neighbour.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SquaredDistances(ReadOnlySpan<float> point, Span<float> squares)
    {
        Span<Vector<float>> sums = MemoryMarshal.Cast<float, Vector<float>>(squares);
        sums.Clear();
        for (int axis = 0; axis < point.Length; axis++)
        {
            ReadOnlySpan<Vector<float>> others = MemoryMarshal.Cast<float, Vector<float>>(_points.AsSpan(axis * squares.Length, squares.Length));
            var own = new Vector<float>(point[axis]);
            if (axis < _numberCount)
            {
                for (int i = 0; i < sums.Length; i++)
                    sums[i] += (others[i] - own) * (others[i] - own);
            }
            else
            {
                for (int i = 0; i < sums.Length; i++)
                    sums[i] += Vector.ConditionalSelect(Vector.Equals(others[i], own), Vector<float>.Zero, new Vector<float>(Mismatch));
            }
        }

        int match = MemoryMarshal.Cast<float, int>(squares[.._count]).IndexOf(0);
        if (match >= 0)
            squares[match] = float.PositiveInfinity;
    }
}
