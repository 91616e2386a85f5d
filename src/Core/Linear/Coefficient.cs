using System.Globalization;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>An effect, with the range in which it lies with 95% probability given the training rows.</summary>
public sealed class Coefficient
{
    /// <summary>What a 95% interval leaves out at each end.</summary>
    private const double TailShare = 0.025;

    /// <summary>The text's significant digits lie between these. A double has no more to show.</summary>
    private const int FewestDigits = 4;
    private const int MostDigits = 15;

    private Coefficient(string name, string reference, double estimate, double lower, double upper)
    {
        Name = name;
        Reference = reference.Length > 0 ? reference : null;
        Estimate = estimate;
        Lower = lower;
        Upper = upper;
    }

    /// <summary>The column, as in <c>Age</c>; a column and its category, as in <c>Region=north</c>; <c>(Intercept)</c>; or a group.</summary>
    public string Name { get; }

    /// <summary>What the effect is measured against: for a category, the commonest one. Null for a plain number, the intercept or a group.</summary>
    public string? Reference { get; }

    /// <summary>The effect of one more unit of the column, or of the category or group: the posterior mean.</summary>
    public double Estimate { get; }

    /// <summary>The lower end of the 95% credible interval.</summary>
    public double Lower { get; }

    /// <summary>The upper end of the 95% credible interval.</summary>
    public double Upper { get; }

    /// <summary>The effect in one line, such as <c>Region=north (against south): 1.2 (0.8 to 1.6)</c>.</summary>
    public override string ToString()
    {
        // Enough digits for the interval's width to show in two of them.
        double needed = Math.Ceiling(Math.Log10(Math.Abs(Estimate) / (Upper - Lower))) + 2;
        int digits = needed > FewestDigits ? (int)Math.Min(needed, MostDigits) : FewestDigits;
        string Text(double value) => value.ToString(Invariant($"G{digits}"), CultureInfo.InvariantCulture);
        string against = Reference is null ? "" : $" (against {Reference})";
        return $"{Name}{against}: {Text(Estimate)} ({Text(Lower)} to {Text(Upper)})";
    }

    internal static Coefficient OfDraws(string name, string reference, IEnumerable<double> draws)
    {
        double[] sorted = [.. draws.Order()];
        return new(name, reference, sorted.Average(), SortedArrayStatistics.Quantile(sorted, TailShare), SortedArrayStatistics.Quantile(sorted, 1 - TailShare));
    }

    internal static Coefficient Read(ModelReader reader) =>
        new(reader.ReadString(), reader.ReadString(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble());

    internal void Write(ModelWriter writer)
    {
        writer.Write(Name);
        writer.Write(Reference ?? "");
        writer.Write(Estimate);
        writer.Write(Lower);
        writer.Write(Upper);
    }
}
