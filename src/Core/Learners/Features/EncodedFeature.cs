namespace MLNet.TreeFlow;

/// <summary>One feature, as a function of one value: its standardised value, or whether it is a certain code.</summary>
/// <param name="Center">The value that becomes 0; for an indicator, the code that becomes 1, which is NaN for a missing value.</param>
/// <param name="Scale">The distance that becomes 1; 0 for an indicator.</param>
internal readonly record struct EncodedFeature(double Center, double Scale)
{
    /// <summary>Standardised values are left as they are up to this size.</summary>
    public const float LinearRange = 4;

    private const double Largest = 32;

    public static EncodedFeature Indicator(double code) => new(code, 0);

    /// <summary>Far values grow as a logarithm, which keeps their order for trees and their pull on other learners small.</summary>
    public static float Compress(double value) =>
        (float)(Math.Abs(value) <= LinearRange ? value : Math.CopySign(Math.Min(LinearRange + Math.Log(1 + Math.Abs(value) - LinearRange), Largest), value));

    /// <summary>Undoes <see cref="Compress"/>.</summary>
    public static double Expand(float feature) =>
        Math.Abs(feature) <= LinearRange ? feature : Math.CopySign(Math.Exp(Math.Abs(feature) - LinearRange) + LinearRange - 1, feature);

    public static EncodedFeature Read(ModelReader reader)
    {
        var feature = new EncodedFeature(reader.ReadAnyDouble(), reader.ReadDouble(0));
        ModelReader.Require(feature.Scale == 0 || double.IsFinite(feature.Center), "a feature's centre is not a number");
        return feature;
    }

    public float Encode(double value) => Scale == 0 ? (value.Equals(Center) ? 1 : 0) : double.IsNaN(value) ? 0 : Compress((value - Center) / Scale);

    public void Write(ModelWriter writer)
    {
        writer.Write(Center);
        writer.Write(Scale);
    }
}
