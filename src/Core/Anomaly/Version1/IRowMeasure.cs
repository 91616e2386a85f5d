namespace MLNet.TreeFlow;

/// <summary>A part of the detector that gives each row a number.</summary>
internal interface IRowMeasure
{
    /// <summary>Its share of the mean that it belongs to.</summary>
    double Weight { get; }

    /// <summary>Measures a block's rows, and leaves them as they are. <paramref name="scratch"/> has the block's size.</summary>
    void Measure(RowBlock rows, RowBlock scratch, Span<double> results);
}
