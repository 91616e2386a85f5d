namespace MLNet.TreeFlow;

/// <summary>A fitted linear model: its predictive law in standard units, and its effects in the user's.</summary>
internal sealed record LinearFit(LinearLaw Law, Coefficient[] Coefficients, Coefficient[] GroupEffects)
{
    public static LinearFit Read(ModelReader reader) =>
        new(LinearLaw.Read(reader), reader.ReadList(() => Coefficient.Read(reader)), reader.ReadList(() => Coefficient.Read(reader)));

    public void Write(ModelWriter writer)
    {
        Law.Write(writer);
        writer.WriteList(Coefficients, coefficient => coefficient.Write(writer));
        writer.WriteList(GroupEffects, effect => effect.Write(writer));
    }
}
