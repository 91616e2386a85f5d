using System.Globalization;
using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>The groups seen in training: each one's value in the group column, and its name. Rows with no value are a group too.</summary>
internal sealed class GroupCodes(double[] values, string[] names)
{
    private readonly Dictionary<string, int> _byName = names.Index().DistinctBy(entry => entry.Item).ToDictionary(entry => entry.Item, entry => entry.Index);

    public static GroupCodes None { get; } = new([], []);

    public IReadOnlyList<string> Names { get; } = names.AsReadOnly();

    public static GroupCodes Of(Slot slot, double[] rows)
    {
        double[] values = [.. rows.Distinct().Order()];
        int fractional = Array.FindIndex(values, value => !double.IsNaN(value) && !double.IsInteger(value));
        if (fractional >= 0)
        {
            throw new ArgumentException(Invariant($"Group column '{slot.Name}' holds {values[fractional]}. ")
                + "Use keys, text, Booleans or whole numbers, or bin the column first.");
        }

        if (values.Length > TableLimits.MostCategories)
        {
            throw new ArgumentException(Invariant($"Group column '{slot.Name}' has {values.Length:N0} different values, ")
                + Invariant($"and the limit is {TableLimits.MostCategories:N0}. Merge the rare groups."));
        }

        return new(values, [.. values.Select(value => NameOf(slot, value))]);
    }

    /// <summary>The code of a value of the group column: <see cref="UnitDensity.Common"/> if it was never seen.</summary>
    public int Find(double value) => Math.Max(Array.BinarySearch(values, value), UnitDensity.Common);

    public int Find(string? name) => name is not null && _byName.TryGetValue(name, out int code) ? code : UnitDensity.Common;

    public void Write(ModelWriter writer)
    {
        writer.Write(values);
        writer.WriteList(names, writer.Write);
    }

    public static GroupCodes Read(ModelReader reader)
    {
        double[] values = reader.ReadList(reader.ReadAnyDouble);
        string[] names = reader.ReadList(reader.ReadString);
        bool rise = values.Zip(values.Skip(1)).All(pair => pair.First.CompareTo(pair.Second) < 0);
        ModelReader.Require(names.Length == values.Length && rise, "its groups are out of order");
        return new(values, names);
    }

    private static string NameOf(Slot slot, double value)
    {
        if (double.IsNaN(value))
            return "";

        // Adding 0 turns −0 into 0.
        return value >= 0 && value < slot.Categories.Count ? slot.Categories[(int)value] : (value + 0.0).ToString("F0", CultureInfo.InvariantCulture);
    }
}
