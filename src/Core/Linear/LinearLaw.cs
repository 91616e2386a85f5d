namespace MLNet.TreeFlow;

/// <summary>
/// The predictive law of a linear model:
/// an equal mixture of the errors' law at several effects, which stand for the doubt about the row's own.
/// </summary>
/// <param name="design">The terms.</param>
/// <param name="effects">The effects.</param>
/// <param name="groupLaw">The law of a new group's effect, if the model has groups. A row's last slot is then its group.</param>
internal abstract class LinearLaw(LinearDesign design, LinearEffects effects, TabulatedLaw? groupLaw) : RowLaw
{
    public int SlotCount => design.SlotCount + (groupLaw is null ? 0 : 1);

    protected LinearEffects Effects => effects;

    protected TabulatedLaw? GroupLaw => groupLaw;

    /// <summary>The number of effects in the mixture.</summary>
    protected abstract int Count { get; }

    public static LinearLaw Of(LinearProblem problem, Posterior posterior)
    {
        var effects = LinearEffects.Of(posterior, problem.Groups?.Codes ?? []);
        TabulatedLaw? groupLaw = problem.Groups is null ? null : TabulatedLaw.OfMean([.. posterior.Draws.Select(draw => draw.EffectLaw!)]);
        return problem.Errors == ErrorKind.Dependent
            ? DependentLinearLaw.Of(problem.Design.Design, effects, groupLaw, posterior)
            : SharedLinearLaw.Of(problem, effects, groupLaw, posterior);
    }

    public static LinearLaw Read(ModelReader reader)
    {
        var design = LinearDesign.Read(reader);
        var effects = LinearEffects.Read(reader, design.Width);
        TabulatedLaw? groupLaw = reader.ReadOptional(() => TabulatedLaw.Read(reader));
        bool isDependent = reader.ReadBoolean();
        return isDependent ? DependentLinearLaw.ReadFields(reader, design, effects, groupLaw) : SharedLinearLaw.ReadFields(reader, design, effects, groupLaw);
    }

    public sealed override void Prepare(ReadOnlySpan<double> row, Span<double> state)
    {
        Span<double> columns = stackalloc double[design.Width];
        design.Encode(row, columns);
        Prepare(columns, groupLaw is null ? null : effects.Find(row[^1]), state);
    }

    public sealed override Tails TailsAt(ReadOnlySpan<double> state, double value)
    {
        Tails sum = default;
        for (int part = 0; part < Count; part++)
            sum += TailsOfPart(state, part, value);
        return new(sum.Below / Count, sum.Above / Count);
    }

    /// <summary>The log-density of a model whose effects are added to the value.</summary>
    public double DensityLn(ReadOnlySpan<double> state, double value)
    {
        Span<double> logs = stackalloc double[Count];
        for (int part = 0; part < logs.Length; part++)
            logs[part] = DensityLnOfPart(state, part, value);
        return Softmax.LogMean(logs);
    }

    public void Write(ModelWriter writer)
    {
        design.Write(writer);
        effects.Write(writer);
        writer.WriteOptional(groupLaw, law => law.Write(writer));
        writer.Write(this is DependentLinearLaw);
        WriteFields(writer);
    }

    /// <summary>Equally likely points of a normal law, stretched to have its variance.</summary>
    protected static double[] NormalPoints(int count)
    {
        double[] points = [.. Enumerable.Range(0, count).Select(k => ParametricFamily.Normal.Quantile((k + 0.5) / count))];
        double size = Math.Sqrt(points.Average(point => point * point));
        return Array.ConvertAll(points, point => point / size);
    }

    protected abstract void Prepare(ReadOnlySpan<double> columns, LinearEffects.Group? group, Span<double> state);

    protected abstract Tails TailsOfPart(ReadOnlySpan<double> state, int part, double value);

    protected abstract double DensityLnOfPart(ReadOnlySpan<double> state, int part, double value);

    protected abstract void WriteFields(ModelWriter writer);
}
