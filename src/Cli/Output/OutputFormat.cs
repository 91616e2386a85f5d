namespace MLNet.TreeFlow.Cli;

internal enum OutputFormat
{
    Table,
    Csv,
    Json,
    Parquet,
}
