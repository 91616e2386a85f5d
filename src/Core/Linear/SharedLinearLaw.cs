namespace MLNet.TreeFlow;

/// <summary>A linear model whose errors have one shape. Its state is whether the group is new, and then the effects.</summary>
internal sealed class SharedLinearLaw(
    LinearDesign design, LinearEffects effects, TabulatedLaw? groupLaw, Link link, TabulatedLaw errors, TabulatedLaw? newGroupErrors)
    : LinearLaw(design, effects, groupLaw)
{
    /// <summary>Pairs a new group's points with the doubt's out of order. It shares no factor with their number, so each is taken once.</summary>
    private const int Stride = 5;

    /// <summary>The doubt is seldom wider than the errors, and then so many points leave no bumps.</summary>
    private static readonly double[] Points = NormalPoints(12);

    public override int StateWidth => Count + 1;

    protected override int Count => Points.Length;

    public static SharedLinearLaw Of(LinearProblem problem, LinearEffects effects, TabulatedLaw? groupLaw, Posterior posterior)
    {
        var errors = TabulatedLaw.OfMean([.. posterior.Draws.Select(draw => draw.Law)]);
        TabulatedLaw? newGroupErrors = groupLaw is not null && problem.Link == Link.Location ? errors.Plus(groupLaw) : null;
        return new(problem.Design.Design, effects, groupLaw, problem.Link, errors, newGroupErrors);
    }

    public static SharedLinearLaw ReadFields(ModelReader reader, LinearDesign design, LinearEffects effects, TabulatedLaw? groupLaw) =>
        new(design, effects, groupLaw, reader.ReadEnum<Link>(), TabulatedLaw.Read(reader), reader.ReadOptional(() => TabulatedLaw.Read(reader)));

    protected override void Prepare(ReadOnlySpan<double> columns, LinearEffects.Group? group, Span<double> state)
    {
        var (mean, variance) = Effects.Of(columns, group);
        bool isNew = group is null && GroupLaw is not null;
        state[0] = isNew ? 1 : 0;
        for (int part = 0; part < Count; part++)
        {
            // A ratio does not add to the errors, so under one a new group's effect is mixed over here.
            double ofGroup = isNew && newGroupErrors is null ? GroupLaw!.Quantile(((part * Stride % Count) + 0.5) / Count) : 0;
            state[part + 1] = mean + (Math.Sqrt(variance) * Points[part]) + ofGroup;
        }
    }

    protected override Tails TailsOfPart(ReadOnlySpan<double> state, int part, double value) =>
        link.Apply(ErrorsOf(state).TailsAt(link.Shift(value, state[part + 1])), state[part + 1]);

    protected override double DensityLnOfPart(ReadOnlySpan<double> state, int part, double value) => ErrorsOf(state).DensityLn(value - state[part + 1]);

    protected override void WriteFields(ModelWriter writer)
    {
        writer.Write((int)link);
        errors.Write(writer);
        writer.WriteOptional(newGroupErrors, law => law.Write(writer));
    }

    private TabulatedLaw ErrorsOf(ReadOnlySpan<double> state) => state[0] == 1 ? newGroupErrors ?? errors : errors;
}
