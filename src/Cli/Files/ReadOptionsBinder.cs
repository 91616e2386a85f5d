using System.CommandLine;
using System.Text;

namespace MLNet.TreeFlow.Cli;

/// <summary>The command-line options that settle how a file is read.</summary>
internal sealed class ReadOptionsBinder
{
    private readonly Option<string> _delimiter = Of<string>("--delimiter", "name", "What separates cells: comma, semicolon, tab, or one ASCII character.");
    private readonly Option<string> _decimal = Of<string>("--decimal", "point|comma", "The decimal mark, where 1.234 could be read two ways.");
    private readonly Option<string> _encoding = Of<string>("--encoding", "name", "The file's encoding, such as windows-1252.");
    private readonly Option<DateOrder?> _dateOrder = Of<DateOrder?>("--date-order", "dmy|mdy|ymd", "How to read 01/02/2024.");
    private readonly Option<bool> _localTime = Of<bool>("--local-time", null, "Read a time that has an offset by its own clock, not as UTC.");
    private readonly Option<int?> _headerLine = Of<int?>("--header-line", "n", "The line that names the columns; 0 if none does.");
    private readonly Option<string[]> _missing = Of<string[]>("--missing", "word", "Another word for a missing value. May be repeated.");
    private readonly Option<string[]> _notMissing =
        Of<string[]>("--not-missing", "word", "A word, such as NA, that is a category and no missing value. May be repeated.");

    private readonly Option<string> _sheet = Of<string>("--sheet", "name", "The sheet of a workbook to read, by name or number. The default is the first.");
    private readonly Option<string[]> _text = Of<string[]>("--text", "a,b", "Columns to read as categories.");
    private readonly Option<string[]> _numbers = Of<string[]>("--numbers", "a,b", "Columns to read as numbers.");

    public void AddTo(Command command)
    {
        Option[] options = [_delimiter, _decimal, _encoding, _dateOrder, _localTime, _headerLine, _sheet, _missing, _notMissing, _text, _numbers];
        foreach (Option option in options)
            command.Options.Add(option);
    }

    public ReadOptions From(ParseResult result) => new()
    {
        Delimiter = result.GetValue(_delimiter)?.ToLowerInvariant() switch
        {
            null => null,
            "comma" => ',',
            "semicolon" => ';',
            "tab" or @"\t" => '\t',
            "space" => ' ',
            [< '\u0080' and not ('"' or '\r' or '\n') and var one] => one,
            var other => throw new InputException($"--delimiter is '{other}'. Give comma, semicolon, tab, or one ASCII character."),
        },
        Decimal = result.GetValue(_decimal)?.ToLowerInvariant() switch
        {
            null => null,
            "point" or "dot" or "." => '.',
            "comma" or "," => ',',
            var other => throw new InputException($"--decimal is '{other}'. Give point or comma."),
        },
        Encoding = result.GetValue(_encoding) is { } name ? EncodingNamed(name) : null,
        DateOrder = result.GetValue(_dateOrder),
        LocalTime = result.GetValue(_localTime),
        HeaderLine = result.GetValue(_headerLine) is < 0
            ? throw new InputException("--header-line is negative. Lines count from 1, and 0 means that the file has no header.")
            : result.GetValue(_headerLine),
        MissingWords = result.GetValue(_missing) ?? [],
        KeptWords = result.GetValue(_notMissing) ?? [],
        Sheet = result.GetValue(_sheet),
        TextColumns = Names(result.GetValue(_text)),
        NumberColumns = Names(result.GetValue(_numbers)),
    };

    public static Encoding EncodingNamed(string name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception e) when (e is ArgumentException or NotSupportedException)
        {
            throw new InputException($"--encoding is '{name}', which is not known. Give a name such as utf-8, utf-16, windows-1252 or shift_jis.", e);
        }
    }

    private static Option<T> Of<T>(string name, string? valueName, string description) => new(name) { Description = description, HelpName = valueName };

    private static string[] Names(string[]? lists) =>
        [.. (lists ?? []).SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))];
}
