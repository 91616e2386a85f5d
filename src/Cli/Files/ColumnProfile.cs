using System.Globalization;
using System.Text.RegularExpressions;

namespace MLNet.TreeFlow.Cli;

/// <summary>What one pass learns about a column, in bounded memory.</summary>
internal sealed partial class ColumnProfile(string name, int index, ReadOptions options, CellText words)
{
    /// <summary>Different values are counted up to here. Whether they rarely repeat is then judged by the rows so far.</summary>
    private const int MostCounted = 200_000;

    /// <summary>Fewer numbers add up to the next by chance. The tolerance allows for a sum that was rounded.</summary>
    private const int FewestTerms = 5;
    private const double SumTolerance = 1e-4;

    /// <summary>A column with a few different words is still one of numbers if it has more different numbers than a short list of codes would.</summary>
    private const int FewWords = 3;
    private const int FewNumbers = 12;

    /// <summary>Cells of another kind are strays if they are at most one in this many.</summary>
    private const int CellsPerStray = 20;

    /// <summary>
    /// Values rarely repeat if more than this share of the cells differ. It is stricter than the library's 80%, because the rows
    /// that are left after holding some out repeat less.
    /// </summary>
    private const double RareRepeatShare = 0.7;

    /// <summary>A few categories may differ by chance, so it takes this many different values to say that most do, or that all do.</summary>
    private const int FewestMostlyDifferent = 20;
    private const int FewestAllDifferent = 10;

    /// <summary>Text that rarely repeats is free text, and no identifier, if a cell has this many spaces on average.</summary>
    private const int SpacesInFreeText = 2;

    /// <summary>The length of 2024-01-31T09:00:00. Only a longer cell is searched for an offset.</summary>
    private const int LongestPlainTime = 19;

    private readonly HashSet<ulong> _differentValues = [];
    private readonly HashSet<ulong> _differentWords = [];
    private readonly bool _namedLikeId = IsNamedLikeId(name) || (index == 0 && options.HeaderLine != 0 && name == CellText.Unnamed(0));
    private long _filled;
    private long _booleans;
    private long _spaces;
    private long _placeholders;
    private bool _hasCode;
    private bool _onlyWhole = true;
    private bool _onlyInt64 = true;
    private double _sum;
    private double _last;
    private long _nonZeros;
    private long? _rowsAtLimit;
    private Cell? _firstNumber;

    public Readings Numbers { get; } = new();

    public Readings Times { get; } = new();

    public Readings Clocks { get; } = new();

    public Spellings Spellings { get; } = new();

    public long FirstLine { get; private set; }

    public Cell? Gap { get; private set; }

    /// <summary>The first time that is written at an offset from UTC.</summary>
    public Cell? WithOffset { get; private set; }

    /// <summary>Whether a time says that it is in UTC.</summary>
    public bool NamesUtc { get; private set; }

    public Cell? NotBoolean { get; private set; }

    /// <summary>Two numbers in different units, such as $5 and 5%.</summary>
    public (Cell First, Cell Second)? MixedUnits { get; private set; }

    /// <summary>The first cell that was taken for missing, though it is a word that could be a category, such as NA.</summary>
    public Cell? MissingWord { get; private set; }

    /// <inheritdoc cref="FileColumn.FitsInt64"/>
    public bool FitsInt64 => _onlyInt64 && _filled > 0 && _placeholders == 0 && Type is ColumnType.Number or ColumnType.Identifier;

    /// <summary>Whether some number would lose by being held as a double: digits, leading zeros or a plus.</summary>
    public bool HasInexactNumber { get; private set; }

    /// <summary>Whether some time is not midnight.</summary>
    public bool HasTimeOfDay { get; private set; }

    /// <summary>Whether the last number is the sum of several before it.</summary>
    public bool EndsInSum => _nonZeros > FewestTerms && _last != 0 && Math.Abs(_sum - (2 * _last)) <= SumTolerance * Math.Abs(_last);

    public ColumnType Type
    {
        get
        {
            if (_filled == 0)
                return ColumnType.Empty;
            if (_booleans == _filled)
                return ColumnType.Boolean;
            if (Prevails(Times))
                return ColumnType.Time;
            if (Prevails(Clocks))
                return ColumnType.Clock;
            bool isNumberedId = _onlyWhole && (_hasCode || (_namedLikeId && RarelyRepeats));
            if (Prevails(Numbers) && !isNumberedId)
                return ColumnType.Number;
            if (!RarelyRepeats)
                return ColumnType.Category;
            return _spaces >= SpacesInFreeText * _filled ? ColumnType.FreeText : ColumnType.Identifier;
        }
    }

    /// <summary>The first word of a column that is mostly numbers or times.</summary>
    public Cell? Intruder => Array.Find([Numbers, Times, Clocks], readings => 2 * readings.Count > _filled)?.Unreadable;

    private bool RarelyRepeats
    {
        get
        {
            int different = _differentValues.Count + _differentWords.Count;
            long cells = _filled + _placeholders;
            bool mostDiffer = different >= FewestMostlyDifferent && different > RareRepeatShare * (_rowsAtLimit ?? cells);
            bool allDiffer = different >= FewestAllDifferent && different == cells;
            return mostDiffer || allDiffer;
        }
    }

    public static bool IsNamedLikeId(string name) => IdName().IsMatch(name);

    public void Add(long line, string written)
    {
        string cell = CellText.Tidy(written);
        if (FirstLine == 0)
            FirstLine = line;
        if (words.IsBlank(cell))
        {
            Gap ??= new(line, cell);
            _last = 0;
            if (MissingWord is null && words.MayBeCategory(cell))
                MissingWord = new(line, cell);
            _placeholders += words.IsMissing(cell) ? 0 : 1;
            return;
        }

        _filled++;
        _onlyInt64 = _onlyInt64 && long.TryParse(cell, CultureInfo.InvariantCulture, out long whole) && CsvOutput.Spell(whole) == cell;
        if (NotBoolean is null && CellText.Boolean(cell) is null)
            NotBoolean = new(line, cell);

        bool isNumber = AddNumber(line, cell);
        DateTime? time = isNumber ? null : TimeText.Parse(cell, options.DateOrder ?? DateOrder.Dmy);
        bool yearFirst = time is not null && !cell.AsSpan(0, 4).ContainsAnyExceptInRange('0', '9');
        bool isTime = Times.Add(line, cell, time, isNumber || yearFirst || options.DateOrder is not null ? time : TimeText.Parse(cell, DateOrder.Mdy));
        HasTimeOfDay |= isTime && (time is null ? cell.Contains(':') : time.Value.TimeOfDay != TimeSpan.Zero);
        if (isTime && WithOffset is null && cell.Length > LongestPlainTime && TimeText.HasOffset(cell))
            WithOffset = new(line, cell);
        NamesUtc |= isTime && TimeText.NamesUtc(cell);
        TimeSpan? clock = isNumber || isTime ? null : ClockText.Parse(cell);
        bool isClock = Clocks.Add(line, cell, clock, clock);
        if (isNumber || isTime || isClock)
        {
            // Counting every number of a wide file would cost much memory and decide nothing.
            Remember(_differentValues, cell, _namedLikeId || _hasCode || _differentWords.Count > 0 ? MostCounted : FewNumbers);
        }
        else
        {
            Remember(_differentWords, cell, MostCounted);
            Spellings.Add(cell);
            _booleans += bool.TryParse(cell, out _) ? 1 : 0;
            _spaces += cell.AsSpan().Count(' ');
        }
        if (Math.Max(_differentValues.Count, _differentWords.Count) > MostCounted)
            _rowsAtLimit ??= _filled + _placeholders;
    }

    private static void Remember(HashSet<ulong> seen, string cell, int most)
    {
        if (seen.Count <= most)
            seen.Add(CellText.Hash(cell));
    }

    private bool AddNumber(long line, string cell)
    {
        double? number = NumberText.Parse(cell, options.Decimal ?? '.');
        double? other = options.Decimal is null && cell.AsSpan().ContainsAny('.', ',') ? NumberText.Parse(cell, ',') : number;
        if (!Numbers.Add(line, cell, number, other))
            return false;

        _onlyWhole &= double.IsInteger(number ?? other!.Value);
        _last = number ?? other!.Value;
        _sum += _last;
        _nonZeros += _last == 0 ? 0 : 1;
        HasInexactNumber = HasInexactNumber || cell is ['+', ..] or ['0', >= '0' and <= '9', ..] || NumberText.LosesDigits(cell, _last);
        _hasCode |= cell is ['0', _, _, _, _, ..] && !cell.AsSpan().ContainsAnyExceptInRange('0', '9');

        // An amount may go without its currency sign, but 5 among percentages could be 5% or 500%.
        _firstNumber ??= new(line, cell);
        char first = NumberText.Unit(_firstNumber.Text);
        char unit = NumberText.Unit(cell);
        if (first == '\0' && unit is not ('\0' or '%'))
            _firstNumber = new(line, cell);
        else if (unit != first && (unit != '\0' || first == '%'))
            MixedUnits ??= (_firstNumber, new(line, cell));
        return true;
    }

    /// <summary>Whether the other cells are strays: rare, or a few words such as "unknown" among many different values.</summary>
    private bool Prevails(Readings readings)
    {
        long others = _filled - readings.Count;
        bool othersAreRare = readings.Count > others && others <= Math.Max(1, _filled / CellsPerStray);
        bool isCommonestKind = readings.Count >= Math.Max(Numbers.Count, Math.Max(Times.Count, Clocks.Count));
        bool othersAreFewWords = _differentWords.Count <= FewWords && _differentValues.Count > FewNumbers;
        return othersAreRare || (isCommonestKind && othersAreFewWords);
    }

    [GeneratedRegex(
        @"(^|[ _.-])(?i:id|key)$|[a-z](Id|ID)$|^(?i:id)[ _.-]|^(?i:index|row|rowid|rownames|#|Unnamed: 0|__index_level_0__)$",
        RegexOptions.CultureInvariant)]
    private static partial Regex IdName();
}
