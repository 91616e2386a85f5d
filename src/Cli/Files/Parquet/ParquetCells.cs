using System.Text.RegularExpressions;
using ParquetSharp;

namespace MLNet.TreeFlow.Cli;

/// <summary>Reads one flat column of a row group as cells of text, a batch at a time.</summary>
internal abstract partial class ParquetCells : IDisposable
{
    /// <summary>Whether the column holds text, or bytes that older writers use for text.</summary>
    public static bool IsText(ColumnDescriptor column) =>
        column.PhysicalType == PhysicalType.ByteArray && ParquetValues.MeaningOf(column) is not DecimalLogicalType;

    public static ParquetCells Open(RowGroupReader group, int leaf, int batch)
    {
        ParquetSharp.ColumnReader reader = group.Column(leaf);
        ColumnDescriptor column = reader.ColumnDescriptor;
        LogicalType? meaning = ParquetValues.MeaningOf(column);
        Func<long, string> whole = ParquetValues.OfWhole(meaning, isWide: column.PhysicalType == PhysicalType.Int64);
        Func<nint, int, string> bytes = ParquetValues.OfBytes(meaning);
        int length = column.TypeLength;
        return column.PhysicalType switch
        {
            PhysicalType.Boolean => Of<bool>(value => CsvOutput.Spell(value)),
            PhysicalType.Int32 => Of<int>(value => whole(value)),
            PhysicalType.Int64 => Of(whole),
            PhysicalType.Int96 => Of<Int96>(ParquetValues.OfLegacyTime),
            PhysicalType.Float => Of<float>(value => CsvOutput.Spell(value)),
            PhysicalType.Double => Of<double>(value => CsvOutput.Spell(value)),
            PhysicalType.ByteArray => Of<ByteArray>(value => bytes(value.Pointer, value.Length)),
            _ => Of<FixedLenByteArray>(value => bytes(value.Pointer, length)),
        };

        ParquetCells Of<T>(Func<T, string> spell)
            where T : unmanaged => new Typed<T>((ColumnReader<T>)reader, spell, batch);
    }

    /// <summary>What the native library said, without the name of its exception's class.</summary>
    public static string Cause(Exception failure) =>
        NativeMessage().Match(failure.Message) is { Success: true } match ? match.Groups[1].Value.TrimEnd('.') : failure.Message;

    /// <summary>Puts the next value in one cell of each row, and returns how many it read. A null leaves its cell as it is.</summary>
    public abstract int Fill(string[][] rows, int column);

    public abstract void Dispose();

    [GeneratedRegex(@"\(message: '(.*)'\)$", RegexOptions.Singleline)]
    private static partial Regex NativeMessage();

    private sealed class Typed<T>(ColumnReader<T> reader, Func<T, string> spell, int batch) : ParquetCells
        where T : unmanaged
    {
        private readonly short _presentLevel = reader.ColumnDescriptor.MaxDefinitionLevel;
        private readonly short[] _levels = new short[batch];
        private readonly T[] _values = new T[batch];

        public override int Fill(string[][] rows, int column)
        {
            for (int first = 0; first < rows.Length;)
            {
                // A read ends with its page. It stores no value for a null, and its bytes last only until the next read.
                int count = (int)reader.ReadBatch(rows.Length - first, _levels, default, _values, out long storedCount);
                int stored = 0;
                for (int row = 0; row < count; row++)
                {
                    if (_presentLevel > 0 && _levels[row] != _presentLevel)
                        continue;
                    if (stored >= storedCount)
                        throw new InvalidDataException("a page lacks some of its values");
                    rows[first + row][column] = spell(_values[stored]);
                    stored++;
                }

                first += count > 0 ? count : throw new InvalidDataException("it has fewer values than the file has rows");
            }

            return rows.Length;
        }

        public override void Dispose() => reader.Dispose();
    }
}
