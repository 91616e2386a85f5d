using System.CommandLine;
using System.Text;

namespace MLNet.TreeFlow.Cli;

/// <summary>The command-line options that settle how a file is read.</summary>
internal sealed class ReadOptionsBinder
{
    private readonly Option<string> _delimiter = new("--delimiter") { Description = "What separates cells: comma, semicolon, tab, or one ASCII character.", HelpName = "name" };
    private readonly Option<string> _decimal = new("--decimal") { Description = "The decimal mark, where 1.234 could be read two ways.", HelpName = "point|comma" };
    private readonly Option<string> _encoding = new("--encoding") { Description = "The file's encoding, such as windows-1252.", HelpName = "name" };
    private readonly Option<DateOrder?> _dateOrder = new("--date-order") { Description = "How to read 01/02/2024.", HelpName = "dmy|mdy|ymd" };
    private readonly Option<bool> _localTime = new("--local-time") { Description = "Read a time that has an offset by its own clock, not as UTC." };
    private readonly Option<int?> _headerLine = new("--header-line") { Description = "The line that names the columns; 0 if none does.", HelpName = "n" };
    private readonly Option<string[]> _missing = new("--missing") { Description = "Another word for a missing value. May be repeated.", HelpName = "word" };
    private readonly Option<string[]> _notMissing = new("--not-missing") { Description = "A word, such as NA, that is a category and no missing value. May be repeated.", HelpName = "word" };
    private readonly Option<string> _sheet = new("--sheet") { Description = "The sheet of a workbook to read, by name or number. The default is the first.", HelpName = "name" };
    private readonly Option<string[]> _text = new("--text") { Description = "Columns to read as categories.", HelpName = "a,b" };
    private readonly Option<string[]> _numbers = new("--numbers") { Description = "Columns to read as numbers.", HelpName = "a,b" };

    public void AddTo(Command command)
    {
        foreach (Option option in (Option[])[_delimiter, _decimal, _encoding, _dateOrder, _localTime, _headerLine, _sheet, _missing, _notMissing, _text, _numbers])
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

    private static string[] Names(string[]? lists) =>
        [.. (lists ?? []).SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))];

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
}
