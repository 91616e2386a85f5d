using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>One draw of the linear dependent tail-free process: a line, a scale, and the coefficients of each split.</summary>
internal sealed record DependentLaw(ParametricFamily Family, double Scale, double[] Coefficients, double[][] Splits)
{
    /// <summary>Four levels, as in section 6.4.1 of Müller and others (2015).</summary>
    public const int Leaves = 16;
    public const int TreeWidth = 2 * Leaves;

    public ErrorLaw Errors => new(Family, Link.Location, 0, Scale);

    public static void BuildTree(double[][] splits, ReadOnlySpan<double> columns, Span<double> tree)
    {
        Span<double> logOdds = stackalloc double[Leaves];
        for (int node = 1; node < Leaves; node++)
            logOdds[node] = TensorPrimitives.Dot(splits[node], columns);
        SmoothTree.Build(logOdds, tree);
    }

    public static DependentLaw Read(ModelReader reader, int width) => new(
        reader.ReadEnum<ParametricFamily>(),
        reader.ReadDouble(ErrorLaw.LeastScale, LinearEffects.Largest),
        LinearEffects.ReadVector(reader, width),
        [.. Enumerable.Range(0, Leaves).Select(_ => LinearEffects.ReadVector(reader, width))]);

    public void Write(ModelWriter writer)
    {
        writer.Write((int)Family);
        writer.Write(Scale);
        writer.Write(Coefficients);
        Array.ForEach(Splits, writer.Write);
    }
}
