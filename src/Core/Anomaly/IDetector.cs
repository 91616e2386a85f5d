namespace MLNet.TreeFlow;

/// <summary>What a <see cref="TreeFlowAnomalyModel"/> scores and explains with. A row holds the user's slots.</summary>
internal interface IDetector
{
    /// <summary>The encoding of the columns that it measures.</summary>
    TableEncoding Encoding { get; }

    int SlotCount { get; }

    /// <summary>One description for each of the user's columns.</summary>
    IReadOnlyList<ColumnDescription> Columns { get; }

    IReadOnlyList<TableRule> Rules { get; }

    /// <summary>Scores at most <see cref="RowBlock.MostRows"/> rows, laid end to end.</summary>
    void Score(ReadOnlySpan<double> rows, Span<double> scores);

    /// <summary>Sets how much each of the user's columns makes a row odd.</summary>
    void Blame(ReadOnlySpan<double> row, Span<double> contributions);

    /// <summary>Says what is odd about some of the user's columns in a row.</summary>
    /// <param name="row">The row.</param>
    /// <param name="columns">The columns, the most to blame first.</param>
    /// <param name="textOf">Gives the text of a slot whose category has no code, or null if it is not known.</param>
    AnomalyFinding[] Describe(ReadOnlySpan<double> row, int[] columns, Func<int, string?> textOf);

    void Write(ModelWriter writer);
}
