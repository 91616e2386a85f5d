namespace MLNet.TreeFlow;

/// <summary>
/// What a cut on each feature must gain, for boosting with no held-out rows. A feature must first gain what chance would not among
/// all features. From then on it is trusted, and need only gain what chance usually does among its own bins.
/// </summary>
/// <remarks>Boosters that learn related things may share one, if they run one after another.</remarks>
internal sealed class FeatureTrust
{
    /// <summary>Chance gains about half the log of the number of cuts that are tried. These are the margins on that, chosen with <c>drawn</c>.</summary>
    private const float FirstMargin = 3;
    private const float TrustedFactor = 1.1f;

    private readonly float[] _charges;
    private readonly float[] _trustedCharges;

    public FeatureTrust(IReadOnlyList<FeatureBins> features)
    {
        static float Chance(int bins) => MathF.Log(Math.Max(bins - 1, 2)) / 2;
        _trustedCharges = [.. features.Select(bins => TrustedFactor * Chance(bins.Count))];
        _charges = [.. features.Select(bins => FirstMargin + Chance(bins.Count) + MathF.Log(features.Count))];
    }

    public bool TrustsAny => Enumerable.Range(0, _charges.Length).Any(IsTrusted);

    public float ChargeOf(int feature) => _charges[feature];

    /// <summary>Notes that a cut on a feature has paid its charge.</summary>
    public void Trust(int feature) => _charges[feature] = _trustedCharges[feature];

    private bool IsTrusted(int feature) => _charges[feature] == _trustedCharges[feature];
}
