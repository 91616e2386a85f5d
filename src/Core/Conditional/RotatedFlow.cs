namespace MLNet.TreeFlow;

/// <summary>A joint flow on a rotated copy of the standardised labels (Wang, Awaya and Ma 2024, §2.3). Rotation has a Jacobian of 1.</summary>
/// <param name="Angles">The angle of the turn in each pair of axes, in the order (1, 0), (2, 0), (2, 1) and so on.</param>
/// <param name="Flow">The flow.</param>
internal sealed record RotatedFlow(double[] Angles, ConditionalFlow Flow)
{
    /// <summary>Equally spaced turns of a quarter circle, past which the axes repeat; in more than two dimensions, random ones after the first.</summary>
    public static double[] ChooseAngles(int axes, int index, int count, Rng rng) =>
        [.. Enumerable.Range(0, axes * (axes - 1) / 2).Select(_ => Math.PI / 2 * (axes == 2 || index == 0 ? index / (double)count : rng.NextDouble()))];

    public static void Rotate(ReadOnlySpan<double> angles, Span<double> point)
    {
        for (int a = 1, pair = 0; a < point.Length; a++)
        {
            for (int b = 0; b < a; b++)
                Turn(point, a, b, angles[pair++]);
        }
    }

    public double LogDensity(ReadOnlySpan<float> features, ReadOnlySpan<double> standard)
    {
        Span<double> point = stackalloc double[standard.Length];
        standard.CopyTo(point);
        Rotate(Angles, point);
        return Flow.Forward(features, point);
    }

    public void FromUniform(ReadOnlySpan<float> features, Span<double> point)
    {
        Flow.Inverse(features, point);
        for (int a = point.Length - 1, pair = Angles.Length; a > 0; a--)
        {
            for (int b = a - 1; b >= 0; b--)
                Turn(point, a, b, -Angles[--pair]);
        }
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Angles);
        Flow.Write(writer);
    }

    public static RotatedFlow Read(ModelReader reader, int axes, int width)
    {
        double[] angles = reader.ReadDoubles(0, Math.PI);
        ModelReader.Require(angles.Length == axes * (axes - 1) / 2, "a rotation does not match the label");
        return new(angles, ConditionalFlow.Read(reader, axes, width));
    }

    private static void Turn(Span<double> point, int a, int b, double angle)
    {
        var (sin, cos) = Math.SinCos(angle);
        (point[a], point[b]) = ((cos * point[a]) - (sin * point[b]), (sin * point[a]) + (cos * point[b]));
    }
}
