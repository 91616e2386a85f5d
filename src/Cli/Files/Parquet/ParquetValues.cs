using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text.Unicode;
using ParquetSharp;

namespace MLNet.TreeFlow.Cli;

/// <summary>Spells Parquet's stored values by what their column says they mean.</summary>
internal static class ParquetValues
{
    private const long JulianDayOf1970 = 2_440_588;
    private const int NanosecondsPerTick = 100;

    /// <summary>The column's logical type, or null for one that is newer than the library.</summary>
    public static LogicalType? MeaningOf(ColumnDescriptor column)
    {
        try
        {
            return column.LogicalType;
        }
        catch (Exception e) when (e is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    public static Func<long, string> OfWhole(LogicalType? meaning, bool isWide)
    {
        switch (meaning)
        {
            case IntLogicalType { IsSigned: false }:
                return value => CsvOutput.Spell(isWide ? (ulong)value : (uint)value);
            case DecimalLogicalType { Scale: var scale }:
                return value => Decimal(value, scale);
            case DateLogicalType:
                return days => Time((Int128)days * TimeSpan.TicksPerDay, DateTimeKind.Unspecified);
            case TimeLogicalType { TimeUnit: var unit }:
                return value => CsvOutput.Spell(new TimeSpan(long.CreateSaturating(Ticks(value, unit))));
            case TimestampLogicalType { TimeUnit: var unit, IsAdjustedToUtc: var isUtc }:
                return value => Time(Ticks(value, unit), isUtc ? DateTimeKind.Utc : DateTimeKind.Unspecified);
            default:
                return value => CsvOutput.Spell(value);
        }
    }

    /// <summary>Spells the bytes at an address, given their number.</summary>
    public static Func<nint, int, string> OfBytes(LogicalType? meaning)
    {
        Func<byte[], string> spell = meaning switch
        {
            DecimalLogicalType { Scale: var scale } => bytes => Decimal(new BigInteger(bytes, isBigEndian: true), scale),
            Float16LogicalType => bytes => CsvOutput.Spell((float)BinaryPrimitives.ReadHalfLittleEndian(bytes)),
            UuidLogicalType => bytes => new Guid(bytes, bigEndian: true).ToString(),
            _ => Text,
        };
        return (address, length) =>
        {
            if (length > CheckedText.LongestRow)
                throw new InvalidDataException(FormattableString.Invariant($"a cell is longer than the limit of {CheckedText.LongestRow:N0} characters"));
            byte[] bytes = new byte[length];
            if (length > 0)
                Marshal.Copy(address, bytes, 0, length);
            return spell(bytes);
        };
    }

    /// <summary>The timestamp of Impala and older Spark: nanoseconds into the day, and a Julian day.</summary>
    public static string OfLegacyTime(Int96 value)
    {
        long nanoseconds = ((long)value.B << 32) | (uint)value.A;
        return Time(((value.C - JulianDayOf1970) * (Int128)TimeSpan.TicksPerDay) + (nanoseconds / NanosecondsPerTick), DateTimeKind.Unspecified);
    }

    // Older writers store text as plain bytes. Text has no control character below the tab.
    private static string Text(byte[] bytes)
    {
        bool isText = Utf8.IsValid(bytes) && !bytes.AsSpan().ContainsAnyInRange((byte)0, (byte)('\t' - 1));
        return isText ? System.Text.Encoding.UTF8.GetString(bytes) : "0x" + Convert.ToHexString(bytes);
    }

    private static Int128 Ticks(long value, TimeUnit unit) => unit switch
    {
        TimeUnit.Millis => (Int128)value * TimeSpan.TicksPerMillisecond,
        TimeUnit.Micros => (Int128)value * TimeSpan.TicksPerMicrosecond,
        _ => value / NanosecondsPerTick,
    };

    /// <summary>A time that the calendar lacks is spelled as words, so that it is reported by its row if its column is used.</summary>
    private static string Time(Int128 ticksSince1970, DateTimeKind kind)
    {
        Int128 ticks = ticksSince1970 + DateTime.UnixEpoch.Ticks;
        return ticks < 0 ? "before the year 1" : ticks > DateTime.MaxValue.Ticks ? "after the year 9999" : CsvOutput.Spell(new DateTime((long)ticks, kind));
    }

    private static string Decimal(BigInteger unscaled, int scale)
    {
        string digits = BigInteger.Abs(unscaled).ToString(CultureInfo.InvariantCulture).PadLeft(scale + 1, '0');
        return (unscaled.Sign < 0 ? "-" : "") + (scale > 0 ? digits.Insert(digits.Length - scale, ".") : digits);
    }
}
