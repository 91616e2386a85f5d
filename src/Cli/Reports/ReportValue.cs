using System.Globalization;
using Microsoft.ML;

namespace MLNet.TreeFlow.Cli;

/// <summary>
/// A number, a category or a time, which counts as days since the year 1, or as hours without a date.
/// It is missing if it has neither number nor text.
/// </summary>
internal readonly record struct ReportValue(double Number, string? Text = null, bool IsTime = false, bool IsHours = false)
{
    public static readonly ReportValue Missing = new(double.NaN);

    public bool IsMissing => Text is null && double.IsNaN(Number);

    public static ReportValue Of(DateTime time) => time == default ? Missing : new((double)time.Ticks / TimeSpan.TicksPerDay, IsTime: true);

    public static ReportValue Of(TimeSpan span) => span == TimeSpan.MinValue ? Missing : new(span.TotalHours, IsHours: true);

    /// <summary>One end of a region's range.</summary>
    public static ReportValue OfBound(object? bound) => bound switch
    {
        double number => new(number),
        DateTime time => Of(time),
        TimeSpan span => Of(span),
        _ => Missing,
    };

    /// <summary>Whether the view has a column of this name that <see cref="Reader"/> can read.</summary>
    public static bool CanRead(IDataView data, string name) => data.Schema.GetColumnOrNull(name)?.Type.RawType is { } type
        && (type == typeof(double) || type == typeof(float) || type == typeof(int) || type == typeof(long)
            || type == typeof(bool) || type == typeof(DateTime) || type == typeof(TimeSpan) || type == typeof(ReadOnlyMemory<char>));

    /// <summary>Reads a column's value in whichever row <paramref name="row"/> is on.</summary>
    public static Func<ReportValue> Reader(DataViewRow row, string name)
    {
        DataViewSchema.Column column = row.Schema[name];
        return Type.GetTypeCode(column.Type.RawType) switch
        {
            TypeCode.Double => As<double>(number => new(number)),
            TypeCode.Single => As<float>(number => new(number)),
            TypeCode.Int32 => As<int>(number => new(number)),
            TypeCode.Int64 => As<long>(number => new(number)),
            TypeCode.Boolean => As<bool>(flag => new(double.NaN, flag ? bool.TrueString : bool.FalseString)),
            TypeCode.DateTime => As<DateTime>(Of),
            _ when column.Type.RawType == typeof(TimeSpan) => As<TimeSpan>(Of),
            _ => As<ReadOnlyMemory<char>>(text => text.IsEmpty ? Missing : new(double.NaN, text.ToString())),
        };

        Func<ReportValue> As<T>(Func<T, ReportValue> convert)
        {
            Func<T> read = RowSample.Getter<T>(row, column);
            return () => convert(read());
        }
    }

    /// <summary>Whether the value meets a region's condition.</summary>
    public bool Meets(RegionCondition condition) =>
        IsMissing ? condition.IsMissing || condition.OrMissing
        : Text is not null ? condition.Categories.Contains(Text)
        : Number >= OfBound(condition.Lower).Number && Number <= OfBound(condition.Upper).Number;

    /// <summary>The time that the value stands for, to the nearest second.</summary>
    public DateTime ToTime() => new(Math.Clamp((long)Math.Round(Number * TimeSpan.SecondsPerDay) * TimeSpan.TicksPerSecond, 0, DateTime.MaxValue.Ticks));

    /// <summary>The value, with a number rounded to suit others that lie <paramref name="spread"/> apart.</summary>
    public string ToString(double spread) => double.IsNaN(Number) || IsTime || IsHours ? ToString() : ReportText.Number(Number, spread);

    public override string ToString() => Text ?? (
        IsMissing ? "(missing)"
        : IsTime ? ToTime().ToString(double.IsInteger(Number) ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture)
        : IsHours ? TimeSpan.FromSeconds(Math.Round(Number * TimeSpan.SecondsPerHour)).ToString("c")
        : ReportText.Number(Number));
}
