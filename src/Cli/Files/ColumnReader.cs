using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Cli;

/// <summary>Reads one column's cells as values. A fault is raised only when the column is asked for, so one that is ignored does no harm.</summary>
internal sealed class ColumnReader(RowSource source, int index, ColumnProfile profile, ReadOptions options, CellText words)
{
    /// <summary>Whether the file's other columns have decimal commas, if they agree.</summary>
    public bool? FileHasCommas { get; init; }

    /// <summary>Whether the file's other columns put the month first, if they agree.</summary>
    public bool? FileHasMonthFirst { get; init; }

    /// <summary>The file's last line, if that is marked as a total.</summary>
    public long? TotalLine { get; init; }

    /// <summary>The column's place among a row's cells.</summary>
    public int Index => index;

    private string Name => CellText.Quote(source.Names[index]);

    /// <summary>Checks that every cell can be read as <paramref name="type"/>, and returns what makes a getter over a cursor's current row.</summary>
    public Func<Func<FileRow>, Delegate> As(DataViewType type, KnownCategories? categories)
    {
        if (type is TextDataViewType)
            return Getter<ReadOnlyMemory<char>>(cell => TextOf(cell, categories).AsMemory());
        if (type is BooleanDataViewType)
            return Getter(Booleans());
        if (type is DateTimeDataViewType)
            return Getter(Times());
        if (type is TimeSpanDataViewType)
            return Getter(Clocks());
        if (type.Equals(NumberDataViewType.Double))
            return Getter(Numbers());
        if (!type.Equals(NumberDataViewType.Single))
            throw new InputException($"Column {Name} is needed as {type}, and a file can be read only as Double, Single, Boolean, DateTime, TimeSpan or text.");
        Func<string, double?> numbers = Numbers();
        return Getter(cell => (float?)numbers(cell));
    }

    public Spellings Spellings => profile.Spellings;

    private string Place(Cell cell) => source.Place(index, cell);

    /// <summary>A cell as the model spells it, or nothing if it is missing. A word such as NA is kept if the model has it as a category.</summary>
    private string TextOf(string cell, KnownCategories? categories)
    {
        if (words.IsMissing(cell) && !(words.MayBeCategory(cell) && categories?.Contains(cell) == true))
            return "";
        return categories?.Spell(cell) ?? cell;
    }

    private Func<Func<FileRow>, Delegate> Getter<T>(Func<string, T?> read)
        where T : struct =>
        current => new ValueGetter<T>((ref T value) => value = read(CellText.Tidy(current().Cells[index])) ?? throw DataFile.Changed(source.Path));

    private Func<string, bool?> Booleans()
    {
        if (profile.NotBoolean is { } cell)
            throw new InputException($"{Place(cell)} is not true or false. Correct the cell.");
        if (profile.Gap is { } gap)
            throw new InputException($"{Place(gap)} is missing, where true or false is needed. Fill in the cell, or remove the row.");
        return CellText.Boolean;
    }

    private Func<string, double?> Numbers()
    {
        if (profile.Numbers.Unreadable is not null && profile.NotBoolean is null)
            return cell => words.IsBlank(cell) ? double.NaN : CellText.Boolean(cell) switch { true => 1, false => 0, null => null };
        if (profile.MixedUnits is var (first, second) && profile.Numbers.Unreadable is null)
            throw new InputException($"{Place(second)} is not in the same unit as {Mention(first)}. Use one unit throughout, or give --text {Name}.");

        string kind = options.Decimal is null ? "a number" : "a number with that --decimal";
        bool commas = Settle(profile.Numbers, UsuallyHasCommas(), kind, "decimal mark", "--decimal point or --decimal comma");
        if (commas && options.Decimal is null && source.StoresNumbers(index))
        {
            throw new InputException($"{Place(profile.Numbers.SecondOnly!)} is text with a decimal comma, among cells that are numbers. "
                + "Make it a number, or give --decimal comma.");
        }

        char mark = options.Decimal ?? (commas ? ',' : '.');
        return cell => words.IsBlank(cell) ? double.NaN : NumberText.Parse(cell, mark);
    }

    /// <summary>Whether to expect decimal commas where the column's own cells do not tell; null if nothing else does.</summary>
    private bool? UsuallyHasCommas()
    {
        if (source.StoresNumbers(index))
            return false;
        if (FileHasCommas is not null)
            return FileHasCommas;
        if (options.Usual?.Decimal is { } fittedMark && options.Usual.ExpectedPoint == source.ExpectsPoint)
            return fittedMark == ',';

        // Where commas separate cells, 1.234 needs no proof. 1,234 always does.
        return source.ExpectsPoint && profile.Numbers.Ambiguous?.Text.Contains(',') == false ? false : null;
    }

    private Func<string, DateTime?> Times()
    {
        bool? fitted = options.Usual?.DateOrder is { } fittedOrder ? fittedOrder == DateOrder.Mdy : null;
        string kind = options.DateOrder is null ? "a date" : "a date in that --date-order";
        bool monthFirst = Settle(profile.Times, FileHasMonthFirst ?? fitted, kind, "order of day and month", "--date-order dmy or --date-order mdy");
        DateOrder order = options.DateOrder ?? (monthFirst ? DateOrder.Mdy : DateOrder.Dmy);
        return cell => words.IsBlank(cell) ? default(DateTime) : TimeText.Parse(cell, order, options.LocalTime);
    }

    private Func<string, TimeSpan?> Clocks()
    {
        Settle(profile.Clocks, false, "a time of day", "form", "");
        return cell => words.IsBlank(cell) ? TimeSpan.MinValue : ClockText.Parse(cell);
    }

    /// <summary>Whether the column follows the second convention, by its own cells or else by what is <paramref name="usual"/> in the file.</summary>
    private bool Settle(Readings readings, bool? usual, string kind, string convention, string option)
    {
        if (readings.Unreadable is { } stray)
        {
            if (CellText.IsTotal(stray.Text) || stray.Line == TotalLine)
                throw new InputException($"{Place(stray)} is not {kind}, and its row seems to sum the others. Remove the row.");
            bool mayBeHeader = readings.Count > 0 && profile.FirstLine == stray.Line && source is not ParquetSource;
            throw new InputException(
                $"{Place(stray)} is not {kind}. Correct it, give --missing {CellText.Quote(stray.Text)} if it means no value, "
                + $"or --text {Name} if the column holds categories."
                + (mayBeHeader ? $" If that line is the header, give --header-line {stray.Line}." : ""));
        }

        if (readings is { FirstOnly: { } first, SecondOnly: { } second })
        {
            (Cell earlier, Cell later) = first.Line < second.Line ? (first, second) : (second, first);
            throw new InputException($"{Place(later)} has a different {convention} from {Mention(earlier)}. Write them all one way, or give --text {Name}.");
        }

        if (Readings.Verdict([readings]) is { } followsSecond)
            return followsSecond;
        if (readings.Ambiguous is not { } cell)
            return false;
        return usual ?? throw new InputException($"{Place(cell)} can be read in two ways, and nothing in the file shows its {convention}. Give {option}.");
    }

    private string Mention(Cell cell) => $"{CellText.Quote(cell.Text)} in {source.Unit} {cell.Line}";
}
