using System.Text;
using CsvHelper;

namespace MLNet.TreeFlow.Cli;

/// <summary>Splits delimited text into records, and leaves out the empty ones.</summary>
internal static class RecordReader
{
    /// <summary>The records from <paramref name="firstLine"/> on. Only a <paramref name="strict"/> reading minds an open quotation mark.</summary>
    public static IEnumerable<FileRow> Read(string path, Encoding? encoding, char delimiter, long firstLine, bool strict)
    {
        // A quotation mark within a cell, as in 5" pipe, is harmless. One that swallows the following lines is not.
        void CheckQuotes(CsvMalformedRecord record)
        {
            if (record.LineNumber >= firstLine && (record.Reason == CsvMalformedReason.UnterminatedQuote || record.RawRecord.AsSpan().ContainsAny('\r', '\n')))
            {
                throw new InputException($"'{path}', line {record.LineNumber}: a quotation mark in {CellText.Quote(record.RawRecord)} is not closed. "
                    + "Close it, and double any that belongs to the text.");
            }
        }

        using var text = new CheckedText(path, encoding);
        using var reader = CsvReader.Create(text, new CsvReaderOptions
        {
            Separator = delimiter,
            HasHeader = false,
            SkipEmptyLines = false,
            TrimWhitespace = true,
            TrackLineNumbers = true,
            OnMalformedRecord = strict ? CheckQuotes : null,
        });
        while (reader.Read())
        {
            text.StartRow(reader.LineNumber + reader.RawRecord.Count((byte)'\n') + 1);
            string[] cells = new string[reader.FieldCount];
            for (int i = 0; i < cells.Length; i++)
                cells[i] = reader[i].ToString();

            // In a file of one column, "" is a missing value. DOS ends a file with Ctrl+Z.
            bool empty = cells is [""] ? !reader.RawRecord.Contains((byte)'"') : cells is ["\u001A"] || Array.TrueForAll(cells, string.IsNullOrWhiteSpace);
            if (reader.LineNumber >= firstLine && !empty)
                yield return new(reader.LineNumber, cells);
        }
    }
}
