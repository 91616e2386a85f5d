namespace MLNet.TreeFlow.Cli;

/// <summary>Tells a file's format from its first bytes.</summary>
internal static class FileSignature
{
    public static bool IsZip(ReadOnlySpan<byte> start) => start is [0x50, 0x4B, 3, 4, ..];

    /// <summary>A control character follows the four letters, which could otherwise start a column's name.</summary>
    public static bool IsParquet(ReadOnlySpan<byte> start) => start.StartsWith("PAR1"u8) && start is [_, _, _, _, < 0x20, ..];

    /// <summary>What the file is and what to do about it, if it is in a known format that cannot be read as delimited text.</summary>
    public static string? Refusal(ReadOnlySpan<byte> start) => start switch
    {
        _ when IsZip(start) => "a zip archive, or a workbook other than .xlsx. Save the sheet as CSV or .xlsx, or unpack the archive",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "an .xls workbook, or one with a password. Save the sheet as CSV, or as .xlsx with no password",
        _ when IsEncryptedParquet(start) => "an encrypted Parquet file. Write it again without encryption",
        _ when IsZstandard(start) || IsXz(start) || IsBzip2(start) => "compressed, but not with gzip. Unpack it first",
        _ when IsMarkup(start) => "XML or HTML. Save the table as CSV",
        _ when IsJson(start) => "JSON. Save the table as CSV",
        _ => null,
    };

    private static bool IsEncryptedParquet(ReadOnlySpan<byte> start) => start.StartsWith("PARE"u8) && start[..Math.Min(start.Length, 8)].Contains((byte)0);

    private static bool IsZstandard(ReadOnlySpan<byte> start) => start is [0x28, 0xB5, 0x2F, 0xFD, ..];

    private static bool IsXz(ReadOnlySpan<byte> start) => start is [0xFD, 0x37, 0x7A, 0x58, ..];

    private static bool IsBzip2(ReadOnlySpan<byte> start) => start is [0x42, 0x5A, 0x68, _, 0x31, 0x41, ..];

    private static bool IsMarkup(ReadOnlySpan<byte> start) => start.StartsWith("<?xml"u8) || start.StartsWith("<html"u8) || start.StartsWith("<!DOCTYPE"u8);

    private static bool IsJson(ReadOnlySpan<byte> start) =>
        start.StartsWith("{\""u8) || start.StartsWith("[{"u8) || start is [(byte)'[' or (byte)'{', (byte)'\n' or (byte)'\r', ..];
}
