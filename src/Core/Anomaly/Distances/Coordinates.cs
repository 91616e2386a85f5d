using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow;

/// <summary>Places a row in a space where the columns weigh alike: first its numbers, and then the cells of the columns that have several.</summary>
internal sealed class Coordinates
{
    /// <summary>Squares of numbers within this can be summed in a float.</summary>
    private const double LargestCoordinate = 1e15;

    /// <summary>The distance between a normal law's quartiles, in standard deviations.</summary>
    private const double NormalQuartiles = 1.349;

    /// <summary>A column that is nearly all one value, with a long tail, would otherwise decide every distance.</summary>
    private const double LeastShareOfDeviation = 0.25;

    /// <summary>
    /// A value counts for its column's deviation as if it were at most this many standard units out, so that one wild
    /// value does not blind the column.
    /// </summary>
    private const double WildValue = 1e3;

    private readonly ColumnCoder[] _coders;
    private readonly int[] _numbers;
    private readonly int[] _coded;
    private readonly double[] _scales;

    private Coordinates(ColumnCoder[] coders, Func<int[], double[]> scalesOf)
    {
        _coders = coders;
        _numbers = [.. Enumerable.Range(0, coders.Length).Where(column => coders[column].HasBody)];
        _coded = [.. Enumerable.Range(0, coders.Length).Where(column => coders[column].CellCount > 1)];
        _scales = scalesOf(_numbers);
    }

    public int NumberCount => _numbers.Length;

    public int Count => _numbers.Length + _coded.Length;

    public static Coordinates Fit(DetectorRows rows, TrainingContext context) =>
        new(rows.Coders, numbers => context.Map(numbers.Length, i => ScaleOf(rows, numbers[i])));

    /// <summary>Places one of a block's rows. A number that is missing lies at its column's median.</summary>
    public void Place(RowBlock block, int row, Span<float> point)
    {
        ReadOnlySpan<double> values = block.Values;
        ReadOnlySpan<int> cells = block.Cells;
        for (int i = 0; i < _numbers.Length; i++)
        {
            int at = (_numbers[i] * block.Rows) + row;
            point[i] = cells[at] == _coders[_numbers[i]].BodyCell ? (float)Math.Clamp(values[at] / _scales[i], -LargestCoordinate, LargestCoordinate) : 0;
        }

        for (int i = 0; i < _coded.Length; i++)
            point[_numbers.Length + i] = cells[(_coded[i] * block.Rows) + row];
    }

    /// <summary>The points of some training rows.</summary>
    public float[][] Place(DetectorRows rows, int[] chosen) => Array.ConvertAll(chosen, row =>
    {
        using var block = new RowBlock(rows.ColumnCount, 1);
        for (int column = 0; column < rows.ColumnCount; column++)
            _coders[column].Encode(rows[column][row], out block.Cells[column], out block.Values[column]);

        var point = new float[Count];
        Place(block, 0, point);
        return point;
    });

    public static float[] ReadPoints(ModelReader reader) => reader.ReadSingles(-(float)LargestCoordinate, (float)LargestCoordinate);

    public void Write(ModelWriter writer) => writer.Write(_scales);

    public static Coordinates Read(ModelReader reader, ColumnCoder[] coders)
    {
        var coordinates = new Coordinates(coders, _ => reader.ReadDoubles(double.Epsilon));
        ModelReader.Require(coordinates._scales.Length == coordinates.NumberCount, "its scales do not match its columns");
        return coordinates;
    }

    private static double ScaleOf(DetectorRows rows, int column)
    {
        const int MostRows = 4096;
        ColumnCoder coder = rows.Coders[column];
        List<double> body = [];
        foreach (int row in rows.Sample.Take(MostRows))
        {
            coder.Encode(rows[column][row], out int cell, out double standard);
            if (cell == coder.BodyCell)
                body.Add(Math.Clamp(standard, -WildValue, WildValue));
        }

        double deviation = body.PopulationStandardDeviation();
        double quartiles = body.InterquartileRange() / NormalQuartiles;
        double scale = quartiles > 0 ? Math.Max(quartiles, LeastShareOfDeviation * deviation) : deviation;
        return scale > 0 ? scale : 1;
    }
}
