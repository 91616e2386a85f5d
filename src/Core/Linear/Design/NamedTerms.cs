using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>A term as the user reads it.</summary>
/// <param name="Term">The term.</param>
/// <param name="Name">The name of its coefficient.</param>
/// <param name="Reference">The category that it is compared with, or empty.</param>
/// <param name="Unit">The change in its slot that the coefficient is given for.</param>
internal sealed record NamedTerm(DesignTerm Term, string Name, string Reference = "", double Unit = 1);

/// <summary>The terms that each kind of column gets.</summary>
internal static class NamedTerms
{
    private const string Missing = "(missing)";

    public static string NameOf(Slot slot, double value) => slot.Type switch
    {
        _ when double.IsNaN(value) => Missing,
        SlotType.Category => value >= 0 && value < slot.Categories.Count ? slot.Categories[(int)value] : Invariant($"key {value + 1}"),
        SlotType.Date => ValueText.Date(value + slot.ClockOffset),
        SlotType.Duration => ValueText.Duration(value),
        _ => Invariant($"{value}"),
    };

    /// <summary>An indicator of each category but the commonest, which is the reference. A Boolean's is false.</summary>
    public static IEnumerable<NamedTerm> OfCategories(Table table, int slot)
    {
        Slot described = table.Slots[slot];
        var counts = table.Read(slot).CountBy(value => value).OrderBy(count => NameOf(described, count.Key), StringComparer.Ordinal).ToArray();
        bool isBoolean = described.Categories is ["False", "True"];
        double reference = isBoolean ? counts[0].Key : counts.MaxBy(count => double.IsNaN(count.Key) ? 0 : count.Value).Key;
        return counts.Where(count => !count.Key.Equals(reference)).Select(count => new NamedTerm(
            new(slot, count.Key, (double)count.Value / table.RowCount, 1), $"{described.Name}={NameOf(described, count.Key)}", NameOf(described, reference)));
    }

    /// <summary>The same for the slots of a one-hot block.</summary>
    public static IEnumerable<NamedTerm> OfBlock(Table table, int first, int count)
    {
        int[] used = [.. Enumerable.Range(first, count).Where(slot => table.Values[slot].NonZeroCount > 0)];
        int reference = used.DefaultIfEmpty(first).MaxBy(slot => table.Values[slot].NonZeroCount);
        return used.Where(slot => slot != reference).Select(slot => new NamedTerm(
            new(slot, null, (double)table.Values[slot].NonZeroCount / table.RowCount, 1), table.Slots[slot].Name, table.Slots[reference].Name));
    }

    /// <summary>The number itself, with a time counted in days. A missing one stands at the mean, and has an indicator.</summary>
    public static IEnumerable<NamedTerm> OfNumber(Table table, int slot)
    {
        Slot described = table.Slots[slot];
        double[] known = Array.FindAll(table.Read(slot), value => !double.IsNaN(value));
        var (mean, deviation) = known.MeanStandardDeviation();
        if (Array.Exists(known, double.IsInfinity) || double.IsInfinity(deviation))
        {
            throw new ArgumentException(Invariant($"'{described.Name}' holds {known.MaxBy(Math.Abs)}, through which no line can be drawn. ")
                + "Replace it with a finite number, or with NaN for a missing one.");
        }

        bool isTime = described.Type is SlotType.Date or SlotType.Duration;
        if (deviation > 0 && Array.Exists(known, value => value != known[0]))
            yield return new(new(slot, null, mean, deviation), isTime ? $"{described.Name} (per day)" : described.Name, Unit: isTime ? Clock.Day : 1);
        if (known.Length > 0 && known.Length < table.RowCount)
            yield return new(new(slot, double.NaN, 1 - ((double)known.Length / table.RowCount), 1), $"{described.Name}={Missing}", "its mean");
    }
}
