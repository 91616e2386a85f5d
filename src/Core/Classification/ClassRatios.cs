namespace MLNet.TreeFlow;

/// <summary>For one slot, the log of each class's density over the pooled density.</summary>
internal abstract class ClassRatios
{
    /// <summary>No log ratio is larger in size.</summary>
    public const double Largest = 100;

    /// <summary>A saved weight beyond this is damage: no table has so many rows.</summary>
    private const double LargestWeight = 1e15;

    public static ClassRatios Fit(ClassCells cells, ClassDensity density, double smoothing)
    {
        if (cells.IsCategorical)
            return new CellRatios(cells.Starts, Logs(PolyaTreePredictive.OfCategories(cells, smoothing)), isCategorical: true);
        if (density != ClassDensity.Kernel)
            return new CellRatios(cells.Starts, Logs(PolyaTreePredictive.OfNumbers(cells, smoothing)), isCategorical: false);
        double bandwidth = Math.Clamp(smoothing * cells.Bandwidth, double.Epsilon, double.MaxValue);
        return new KernelRatios(cells.Centers, cells.Weights, bandwidth);
    }

    public static double Log(double ratio) => Math.Clamp(Math.Log(ratio), -Largest, Largest);

    public static ClassRatios Read(ModelReader reader, int classCount)
    {
        bool isKernel = reader.ReadBoolean();
        double[] points = reader.ReadDoubles(-ClassCells.LargestValue, ClassCells.LargestValue);
        double[] table = isKernel ? reader.ReadDoubles(0, LargestWeight) : reader.ReadDoubles(-Largest, Largest);
        ModelReader.Require(points.Length > 0 && table.Length == (long)points.Length * classCount, "a feature's table does not suit its cells");
        ModelReader.Require(points.SequenceEqual(points.Order()), "a feature's cells are out of order");
        ModelReader.Require(!isKernel || points.Length <= ClassCells.MostCells, "a kernel estimate has too many points");
        return isKernel ? new KernelRatios(points, table, reader.ReadDouble(double.Epsilon)) : new CellRatios(points, table, reader.ReadBoolean());
    }

    /// <summary>Adds each class's log ratio at a value that is not NaN, times a scale.</summary>
    public abstract void Add(double value, double scale, Span<double> sums);

    public abstract void Write(ModelWriter writer);

    private static double[] Logs(double[] ratios) => Array.ConvertAll(ratios, Log);
}

/// <summary>Ratios that are looked up by cell. A category not seen in training says nothing.</summary>
internal sealed class CellRatios(double[] starts, double[] logs, bool isCategorical) : ClassRatios
{
    public override void Add(double value, double scale, Span<double> sums)
    {
        int cell = SortedSearch.LastAtOrBelow(starts, value);
        if (isCategorical && starts[cell] != value)
            return;
        for (int group = 0; group < sums.Length; group++)
            sums[group] += scale * logs[(cell * sums.Length) + group];
    }

    public override void Write(ModelWriter writer)
    {
        writer.Write(false);
        writer.Write(starts);
        writer.Write(logs);
        writer.Write(isCategorical);
    }
}
