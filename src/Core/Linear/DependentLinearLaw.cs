using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>A linear model whose errors' shape follows the row, as a mixture of posterior draws. Its state is each draw's effect and tree.</summary>
internal sealed class DependentLinearLaw(LinearDesign design, LinearEffects effects, TabulatedLaw? groupLaw, DependentLaw[] draws)
    : LinearLaw(design, effects, groupLaw)
{
    /// <summary>The mean of so many draws is within a sixth of a posterior standard deviation of the whole posterior's.</summary>
    private const int Draws = 40;
    private const int PartWidth = DependentLaw.TreeWidth + 1;

    private static readonly double[] Points = NormalPoints(Draws);

    public override int StateWidth => Draws * PartWidth;

    protected override int Count => Draws;

    public static DependentLinearLaw Of(LinearDesign design, LinearEffects effects, TabulatedLaw? groupLaw, Posterior posterior) =>
        new(design, effects, groupLaw, [.. Enumerable.Range(0, Draws).Select(k => posterior.Draws[k * posterior.Draws.Length / Draws].Dependent!)]);

    public static DependentLinearLaw ReadFields(ModelReader reader, LinearDesign design, LinearEffects effects, TabulatedLaw? groupLaw) =>
        new(design, effects, groupLaw, [.. Enumerable.Range(0, Draws).Select(_ => DependentLaw.Read(reader, design.Width))]);

    protected override void Prepare(ReadOnlySpan<double> columns, LinearEffects.Group? group, Span<double> state)
    {
        var (mean, variance) = Effects.Of(columns, group);
        for (int part = 0; part < Draws; part++)
        {
            // A known group's effect offsets the slopes' errors, which the draws of the slopes alone would miss.
            double[] coefficients = draws[part].Coefficients;
            state[part * PartWidth] = group is null
                ? TensorPrimitives.Dot(coefficients, columns) + (GroupLaw?.Quantile((part + 0.5) / Draws) ?? 0)
                : coefficients[0] + mean + (Math.Sqrt(variance) * Points[part]);
            DependentLaw.BuildTree(draws[part].Splits, columns, state.Slice((part * PartWidth) + 1, DependentLaw.TreeWidth));
        }
    }

    protected override Tails TailsOfPart(ReadOnlySpan<double> state, int part, double value) =>
        draws[part].Errors.TailsAt(TreeOf(state, part), value, state[part * PartWidth]);

    protected override double DensityLnOfPart(ReadOnlySpan<double> state, int part, double value) =>
        draws[part].Errors.LogLikelihood(TreeOf(state, part), value, value, state[part * PartWidth]);

    protected override void WriteFields(ModelWriter writer) => Array.ForEach(draws, draw => draw.Write(writer));

    private static SmoothTree TreeOf(ReadOnlySpan<double> state, int part) => new(state.Slice((part * PartWidth) + 1, DependentLaw.TreeWidth));
}
