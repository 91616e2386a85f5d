namespace MLNet.TreeFlow.Benchmarks;

/// <summary>A share of a mixture: a Beta law stretched over an interval.</summary>
internal sealed record BetaPart(double Weight, double Alpha, double Beta, double Start = 0, double Width = 1)
{
    public double Density(double x) => x <= Start || x >= Start + Width ? 0 : Weight / Width * Math.Exp(MathNet.Numerics.Distributions.Beta.PDFLn(Alpha, Beta, (x - Start) / Width));

    public double Draw(Rng rng) => Start + (Width * BetaSampler.Draw(rng, Alpha, Beta));
}
