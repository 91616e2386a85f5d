using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Turns a linear regression's label into standard units.</summary>
/// <param name="Center">The label that becomes 0.</param>
/// <param name="Spread">The distance that becomes 1.</param>
/// <param name="IsFraction">Whether the label is a hidden number, cut off at 0 and at 1 (Yang 2004, section 2.1).</param>
internal sealed record LabelScale(double Center, double Spread, bool IsFraction)
{
    /// <summary>A step finer than this share of the spread makes no ties that matter.</summary>
    private const double CoarseStep = 0.01;

    public static LabelScale Of(double[] labels, string name)
    {
        if (Array.Find(labels, double.IsInfinity) is var infinite and not 0)
        {
            throw new ArgumentException(Invariant($"Label '{name}' holds {infinite}, through which no line can be drawn. ")
                + "Remove those rows, or set their label to NaN to have them skipped.");
        }

        if (Array.TrueForAll(labels, label => label == labels[0]))
        {
            throw new ArgumentException(Invariant($"Label '{name}' is {labels[0]} in every row, so there is nothing to explain. ")
                + "Check the column, or add rows where it differs.");
        }

        if (Array.TrueForAll(labels, label => label is 0 or 1))
            throw new ArgumentException($"Label '{name}' is only ever 0 or 1. Use a binary classifier.");

        double center = labels.Median();
        double spread = labels.Select(label => Math.Abs(label - center)).Where(distance => distance > 0).Median();
        return new(center, spread, Array.TrueForAll(labels, label => label is >= 0 and <= 1) && Array.Exists(labels, label => label is 0 or 1));
    }

    public static LabelScale Read(ModelReader reader) => new(reader.ReadDouble(), reader.ReadDouble(double.Epsilon), reader.ReadBoolean());

    public double ToStandard(double label) => Math.Clamp((label - Center) / Spread, -LinearEffects.Largest, LinearEffects.Largest);

    public double ToLabel(double standard) => IsFraction ? Math.Clamp(Center + (Spread * standard), 0, 1) : Center + (Spread * standard);

    /// <summary>A label on a step stands for all that round to it. Taken as exact, its ties would draw the errors into spikes.</summary>
    public CensoredValues ToValues(double[] labels, double[] weights)
    {
        double step = StepFinder.SizeOf(labels);
        double reach = step > CoarseStep * Spread ? step / 2 : 0;
        return new(
            Array.ConvertAll(labels, label => IsFraction && label == 0 ? double.NegativeInfinity : ToStandard(IsFraction && label == 1 ? 1 : label - reach)),
            Array.ConvertAll(labels, label => IsFraction && label == 1 ? double.PositiveInfinity : ToStandard(IsFraction && label == 0 ? 0 : label + reach)),
            weights);
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Center);
        writer.Write(Spread);
        writer.Write(IsFraction);
    }
}
