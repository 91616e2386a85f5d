namespace MLNet.TreeFlow;

/// <summary>A Bayesian model of a density, with its settings. Each model is a record derived from this one.</summary>
public abstract record PolyaTreeMethod
{
    private protected PolyaTreeMethod()
    {
    }

    /// <summary>Whether the model gives each group of rows its own density. Only such a model is given groups.</summary>
    internal virtual bool ModelsGroups => false;

    /// <summary>Whether the model brings its own shape for each column. None is then learned for it, and a repeated number is taken for rounding.</summary>
    internal virtual bool IsParametric => false;

    /// <summary>Throws if a setting is out of range.</summary>
    internal abstract void Validate();

    /// <summary>Fits the model. A sample that is too wide for it is refused before any work, naming the model to use instead.</summary>
    internal abstract UnitDensity Fit(UnitSample sample, TrainingContext context);

    private protected ArgumentException TooWide(UnitSample sample, string limit, string mend) =>
        new($"The input has {sample.Dimensions} columns, and {GetType().Name} takes {limit}. {mend}");
}
