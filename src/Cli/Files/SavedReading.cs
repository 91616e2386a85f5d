using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace MLNet.TreeFlow.Cli;

/// <summary>The reading options of a fit, kept as one more entry of the model's zip file. The names of the properties are part of the format.</summary>
internal sealed record SavedReading
{
    private const string EntryName = "TreeFlow/reading.json";

    private static readonly JsonSerializerOptions Json = new()
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingDefault,
        Converters = { new JsonStringEnumConverter() },
    };

    public char? Delimiter { get; init; }

    public char? Decimal { get; init; }

    public string? Encoding { get; init; }

    public DateOrder? DateOrder { get; init; }

    public bool LocalTime { get; init; }

    public int? HeaderLine { get; init; }

    public string? Sheet { get; init; }

    public string[]? Missing { get; init; }

    public string[]? NotMissing { get; init; }

    public string[]? Text { get; init; }

    public string[]? Numbers { get; init; }

    /// <summary>
    /// Whether the training file was of a form in which 1.234 usually has a decimal point.
    /// The decimal mark carries over only to such another.
    /// </summary>
    public bool ExpectedPoint { get; init; }

    public static SavedReading Of(ReadOptions options)
    {
        static string[]? Any(IReadOnlyList<string> words) => words.Count > 0 ? [.. words] : null;
        return new()
        {
            Delimiter = options.Delimiter,
            Decimal = options.Decimal,
            Encoding = options.Encoding?.WebName,
            DateOrder = options.DateOrder,
            LocalTime = options.LocalTime,
            HeaderLine = options.HeaderLine,
            Sheet = options.Sheet,
            Missing = Any(options.MissingWords),
            NotMissing = Any(options.KeptWords),
            Text = Any(options.TextColumns),
            Numbers = Any(options.NumberColumns),
        };
    }

    /// <summary>The options in a model's file, or null if it has none.</summary>
    public static SavedReading? Read(Stream model)
    {
        using var archive = new ZipArchive(model, ZipArchiveMode.Read, leaveOpen: true);
        using Stream? entry = archive.GetEntry(EntryName)?.Open();
        return entry is null ? null : JsonSerializer.Deserialize<SavedReading>(entry, Json);
    }

    /// <summary>Adds the options to a model's file, if any was given.</summary>
    public void AddTo(Stream model)
    {
        if (this with { ExpectedPoint = false } == Of(new()))
            return;
        using var archive = new ZipArchive(model, ZipArchiveMode.Update, leaveOpen: true);
        using Stream entry = archive.CreateEntry(EntryName).Open();
        JsonSerializer.Serialize(entry, this, Json);
    }

    /// <summary>The options for a new file. What says what a cell means still holds; what described the training file's form is only a fallback.</summary>
    public ReadOptions Under(ReadOptions given)
    {
        static IEnumerable<string> Unless(string[]? words, IReadOnlyList<string> overruled) =>
            (words ?? []).Except(overruled, StringComparer.OrdinalIgnoreCase);
        return given with
        {
            LocalTime = given.LocalTime || LocalTime,
            // No file can show that its years come first.
            DateOrder = given.DateOrder ?? (DateOrder == Cli.DateOrder.Ymd ? DateOrder : null),
            MissingWords = [.. given.MissingWords, .. Unless(Missing, given.KeptWords)],
            KeptWords = [.. given.KeptWords, .. Unless(NotMissing, given.MissingWords)],
            Usual = new()
            {
                Delimiter = Delimiter,
                Decimal = Decimal,
                ExpectedPoint = ExpectedPoint,
                Encoding = Encoding is null ? null : ReadOptionsBinder.EncodingNamed(Encoding),
                DateOrder = DateOrder,
                HeaderLine = HeaderLine,
                Sheet = Sheet,
                TextColumns = Text ?? [],
                NumberColumns = Numbers ?? [],
            },
        };
    }

    /// <summary>The options as they were typed.</summary>
    public override string ToString()
    {
        static string? Option(string name, object? value) => value is null ? null : $"{name} {CellText.Quote(CsvOutput.Spell(value))}";
        static IEnumerable<string?> Each(string name, string[]? values) => (values ?? []).Select(value => Option(name, value));
        string?[] typed =
        [
            Option("--delimiter", Delimiter == '\t' ? "tab" : Delimiter),
            Option("--decimal", Decimal),
            Option("--encoding", Encoding),
            Option("--date-order", DateOrder?.ToString().ToLowerInvariant()),
            LocalTime ? "--local-time" : null,
            Option("--header-line", HeaderLine),
            Option("--sheet", Sheet),
            .. Each("--missing", Missing),
            .. Each("--not-missing", NotMissing),
            .. Each("--text", Text),
            .. Each("--numbers", Numbers),
        ];
        return string.Join(' ', typed.OfType<string>());
    }
}
