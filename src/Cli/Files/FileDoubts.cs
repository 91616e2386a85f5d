namespace MLNet.TreeFlow.Cli;

/// <summary>The notices about cells that were read in a way which the user may not have meant.</summary>
internal sealed class FileDoubts(RowSource source, IReadOnlyList<FileColumn> columns, ColumnProfile[] profiles)
{
    /// <summary>
    /// Says where a word such as NA was taken for missing among text.
    /// If numbers have it too it is the file's custom, unless the other texts are codes of its length.
    /// </summary>
    public IEnumerable<string> AboutMissingWords(int[] decoded)
    {
        bool IsText(int i) => columns[i].Type is ColumnType.Category or ColumnType.Identifier or ColumnType.FreeText;
        foreach (var alike in decoded.Where(i => profiles[i].MissingWord is not null).GroupBy(i => profiles[i].MissingWord!.Text))
        {
            bool isCustom = !alike.All(IsText);
            bool HasCodes(int i) => profiles[i].Spellings.Counts.Keys.All(text => text.Length <= alike.Key.Length) && profiles[i].NotBoolean is not null;
            int[] doubtful = [.. alike.Where(i => IsText(i) && (!isCustom || HasCodes(i)))];
            if (doubtful.Length > 0)
            {
                yield return $"'{source.Path}': '{alike.Key}' is read as a missing value in {ColumnChoice.List(doubtful.Select(i => columns[i].Name))}, "
                    + $"first in {source.Unit} {doubtful.Min(i => profiles[i].MissingWord!.Line)}. If it is a category, give --not-missing {alike.Key}.";
            }
        }
    }

    /// <summary>Says if the last row seems to be one of totals.</summary>
    public IEnumerable<string> AboutLastRow(FileRow last)
    {
        string place = $"'{source.Path}', {source.Unit} {last.Line}";
        if (Array.Find(last.Cells, CellText.IsTotal) is { } total)
        {
            yield return $"{place}: the last row says {CellText.Quote(total)}, and is read as data. Remove it if it sums the others.";
        }
        else if (Array.FindIndex(profiles, profile => profile.EndsInSum) is >= 0 and var summed)
        {
            yield return $"{place}: the last row has the sum of column {CellText.Quote(columns[summed].Name)}, and is read as data. "
                + "Remove it if it is a row of totals.";
        }
    }

    /// <summary>Tells of words among numbers, of times that are moved to UTC, and of categories that are spelled in several ways.</summary>
    public IEnumerable<string> AboutColumn(int index, bool isTypeGiven, bool keepsLocalTime)
    {
        FileColumn column = columns[index];
        ColumnProfile profile = profiles[index];
        if (column.Type is not (ColumnType.Number or ColumnType.Time or ColumnType.Clock) && !isTypeGiven && profile.Intruder is { } word)
        {
            yield return $"{source.Place(index, word)} and others like it make this column text, though most of its cells are not. "
                + "If they mean no value, give --missing.";
        }

        if (column.Type == ColumnType.Time && !keepsLocalTime && profile.WithOffset is { } zoned)
        {
            yield return $"{source.Place(index, zoned)} is read as UTC, so its hour and weekday are not the local ones, and shift with summer time. "
                + "To keep them, give --local-time.";
        }

        if (column.Type == ColumnType.Category && profile.Spellings.Variants() is { Length: > 0 } variants)
        {
            yield return $"'{source.Path}', column {CellText.Quote(column.Name)} has spellings that differ only in letter case or spaces: "
                + $"{Spellings.Some(variants)}. If they mean the same, make them the same.";
        }
    }
}
