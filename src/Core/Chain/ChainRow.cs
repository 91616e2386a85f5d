namespace MLNet.TreeFlow;

/// <summary>A row as far as the chain has come, in pooled memory.</summary>
internal readonly struct ChainRow(int columns, int features, int memoryLength) : IDisposable
{
    private readonly Scratch<double> _numbers = new(columns + memoryLength);
    private readonly Scratch<byte> _bins = new(features + LinkPredictors.MostWidth);

    /// <summary>Each column's value, as rules see it.</summary>
    public Span<double> Values => _numbers.Span[..columns];

    /// <summary>The bin of each of the chain's features.</summary>
    public Span<byte> Bins => _bins.Span[..features];

    /// <summary>Working memory for one column's room.</summary>
    public Span<double> RoomMemory => _numbers.Span[columns..];

    /// <summary>Working memory for one column's predictors.</summary>
    public Span<byte> PredictorMemory => _bins.Span[features..];

    public void Dispose()
    {
        _numbers.Dispose();
        _bins.Dispose();
    }
}
