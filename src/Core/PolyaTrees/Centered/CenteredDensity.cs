using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>One centring law of a mixture, the rows counted under it, and the posterior probability of it with each concentration.</summary>
internal sealed record CenteredComponent(Centering Law, OrthantTree Tree, double[] Weights);

/// <summary>A mixture of finite Pólya trees, each centred on its own member of a family (Müller et al. 2015, §3.2).</summary>
internal sealed class CenteredDensity(CenteredComponent[] components, double[] concentrations, double logEvidence, double logBayesFactor) : UnitDensity
{
    public const int MostConcentrations = 16;

    /// <summary>A drawn CDF follows its family's curve in this many straight pieces.</summary>
    private const int Pieces = 512;

    /// <summary>A saved component has at least this weight, which keeps the log-density finite, and all of them sum to 1 within rounding.</summary>
    private const double LeastWeight = 1e-30;
    private const double WeightTolerance = 1e-9;

    private readonly double[] _weights = [.. components.SelectMany(component => component.Weights)];

    public override int Dimensions => components[0].Law.Margins.Length;

    public override double LogEvidence => logEvidence;

    public override double? LogBayesFactor => Array.Exists(components[0].Law.Margins, margin => margin.Width > 0) ? logBayesFactor : null;

    protected override UnitDensityKind Kind => UnitDensityKind.Centered;

    public override double LogDensity(ReadOnlySpan<double> point, int group = Common)
    {
        Span<double> uniform = stackalloc double[point.Length];
        Span<double> densities = stackalloc double[concentrations.Length];

        // The sum is rescaled as it goes, which spares a log for each component. Softmax.LogSumExp would round the scores differently.
        double most = double.NegativeInfinity;
        double sum = 0;
        foreach (var (law, tree, weights) in components)
        {
            point.CopyTo(uniform);
            double log = law.ToUniform(uniform);
            tree.Densities(OrthantTree.Key(uniform, tree.Depth), concentrations, densities);
            if (log > most)
            {
                sum *= Math.Exp(most - log);
                most = log;
            }

            sum += Math.Exp(log - most) * TensorPrimitives.Dot<double>(densities, weights);
        }

        return most + Math.Log(sum);
    }

    public override void Sample(Rng rng, Span<double> point, int group = Common)
    {
        var (component, concentration) = Choose(rng);
        component.Tree.Sample(rng, concentration, point);
        component.Law.FromUniform(point);
    }

    public override double Cdf(double unit, int group = Common)
    {
        double sum = 0;
        foreach (var (law, tree, weights) in components)
        {
            double uniform = law.Margins[0].Cdf(unit, out _);
            for (int c = 0; c < concentrations.Length; c++)
                sum += weights[c] * tree.Cdf(uniform, concentrations[c]);
        }

        return sum;
    }

    public override PiecewiseLinearMap DrawCdf(Rng rng, int group = Common, bool forBand = false)
    {
        var (component, concentration) = Choose(rng);
        CenteredMargin margin = component.Law.Margins[0];
        double[] edges = component.Tree.DrawEdges(rng, concentration);
        int leaves = edges.Length - 1;
        var tree = new PiecewiseLinearMap(edges.Select((height, edge) => ((double)edge / leaves, height)));
        double[] knots =
        [
            .. Enumerable.Range(1, Pieces - 1).Select(i => (double)i / Pieces),
            .. Enumerable.Range(1, leaves - 1).Select(edge => margin.Quantile((double)edge / leaves)),
            margin.Start,
            margin.Start + margin.Width,
        ];
        Array.Sort(knots);
        return new(knots.Select(unit => (unit, tree.Apply(margin.Cdf(unit, out _), out _))));
    }

    public static new CenteredDensity Read(ModelReader reader)
    {
        double[] concentrations = reader.ReadDoubles(CenteredPolyaTree.LeastConcentration, CenteredPolyaTree.MostConcentration);
        CenteredComponent[] components = reader.ReadList(() =>
        {
            var law = Centering.Read(reader);
            return new CenteredComponent(law, OrthantTree.Read(reader, law.Margins.Length), reader.ReadDoubles(0, 1));
        });
        bool Fits(CenteredComponent component) => component.Law.Margins.Length == components[0].Law.Margins.Length
            && component.Weights.Length == concentrations.Length
            && component.Weights.Sum() > LeastWeight;
        bool addUp = Math.Abs(components.Sum(component => component.Weights.Sum()) - 1) < WeightTolerance;
        ModelReader.Require(concentrations.Length <= MostConcentrations && components.All(Fits) && addUp, "a mixture's parts do not add up");
        return new(components, concentrations, reader.ReadDouble(), reader.ReadDouble());
    }

    protected override void WriteBody(ModelWriter writer)
    {
        writer.Write(concentrations);
        writer.WriteList(components, component =>
        {
            component.Law.Write(writer);
            component.Tree.Write(writer);
            writer.Write(component.Weights);
        });
        writer.Write(logEvidence);
        writer.Write(logBayesFactor);
    }

    private (CenteredComponent Component, double Concentration) Choose(Rng rng)
    {
        var (component, concentration) = Math.DivRem(rng.Choose(_weights), concentrations.Length);
        return (components[component], concentrations[concentration]);
    }
}
