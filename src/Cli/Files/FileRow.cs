namespace MLNet.TreeFlow.Cli;

/// <summary>One cell for each column, as the user wrote it, and the line (in Parquet, the row) where they start, counted from 1.</summary>
internal readonly record struct FileRow(long Line, string[] Cells);
