using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>Fills the results of some rows, row after row. It runs on many threads at once and should allocate nothing.</summary>
internal delegate void Kernel(Rows rows, Span<double> results);

/// <summary>The numbers of the row that a cursor is on.</summary>
internal delegate ReadOnlySpan<double> CurrentValues();

/// <summary>Numbers that output columns are made from. They are computed when first read, once for all columns that share them.</summary>
/// <param name="width">The number of results in each row.</param>
/// <param name="kernel">What computes them.</param>
internal sealed class Calculation(int width, Kernel kernel)
{
    public int Width => width;

    public Kernel Kernel => kernel;

    /// <summary>Computes only the rows that are asked for, one at a time: for costly results that gain nothing from a batch.</summary>
    public bool RowByRow { get; init; }

    /// <summary>Whether the kernel, or a calculation that it uses, reads <see cref="Rows.Labels"/>.</summary>
    public bool UsesLabel { get; init; }

    /// <summary>Whether the kernel, or a calculation that it uses, reads <see cref="Rows.Ids"/>.</summary>
    public bool UsesIds { get; init; }

    /// <summary>A function of this calculation's one result.</summary>
    public Calculation Then(Func<double, double> map) => new(1, (rows, results) => results[0] = map(rows.ResultsOf(this)[0]))
    {
        RowByRow = true,
        UsesLabel = UsesLabel,
        UsesIds = UsesIds,
    };
}

/// <summary>The rows that a <see cref="Kernel"/> is given. Each span holds them one after another.</summary>
internal readonly struct Rows(ScoringBlock block, int first, int count)
{
    public int Count => count;

    public ReadOnlySpan<double> Features => block.Features(first, count);

    /// <summary>The label's slots: NaN when the data has no label column.</summary>
    public ReadOnlySpan<double> Labels => block.Labels(first, count);

    /// <summary>Identifiers that are the same in every pass over the data, to seed random draws with.</summary>
    public ReadOnlySpan<DataViewRowId> Ids => block.Ids(first, count);

    /// <summary>Another calculation's results. Only a row-by-row calculation may use one that is row by row.</summary>
    public ReadOnlySpan<double> ResultsOf(Calculation other) => block.ResultsOf(other, first, count);
}
