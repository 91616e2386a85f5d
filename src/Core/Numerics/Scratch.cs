using System.Buffers;

namespace MLNet.TreeFlow;

/// <summary>Pooled working memory, so that scoring allocates nothing. It starts with whatever it last held.</summary>
internal readonly struct Scratch<T>(int length) : IDisposable
{
    private readonly T[] _items = ArrayPool<T>.Shared.Rent(length);

    public Span<T> Span => _items.AsSpan(0, length);

    public void Dispose() => ArrayPool<T>.Shared.Return(_items);
}
