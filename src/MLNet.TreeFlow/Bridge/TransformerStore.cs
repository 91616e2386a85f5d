using Microsoft.ML;
using Microsoft.ML.Runtime;
using MLNet.TreeFlow;

[assembly: LoadableClass(typeof(ITransformer), typeof(TransformerStore), null, typeof(SignatureLoadModel), "MLNet.TreeFlow", TransformerStore.LoaderSignature)]

namespace MLNet.TreeFlow;

/// <summary>
/// Saves and loads every transformer of this library. ML.NET's header names this assembly, so ML.NET finds the loader
/// in a new process by itself.
/// </summary>
internal static class TransformerStore
{
    public const string LoaderSignature = "MLNetTreeFlow";

    // The tags are in saved files: never change or reuse one.
    private static readonly (int Tag, Type Type, Func<ModelReader, FitRecord, TreeFlowTransformer> Read)[] Kinds =
    [
        (1, typeof(TreeFlowDensityTransformer), TreeFlowDensityTransformer.Read),
        (2, typeof(TreeFlowAnomalyTransformer), TreeFlowAnomalyTransformer.Read),
        (3, typeof(TreeFlowRegressionTransformer), TreeFlowRegressionTransformer.Read),
        (4, typeof(TreeFlowConditionalDensityTransformer), TreeFlowConditionalDensityTransformer.Read),
        (5, typeof(PolyaTreeSelectorTransformer), PolyaTreeSelectorTransformer.Read),
        (6, typeof(PolyaTreeBinaryTransformer), PolyaTreeBinaryTransformer.Read),
        (7, typeof(PolyaTreeMulticlassTransformer), PolyaTreeMulticlassTransformer.Read),
        (8, typeof(PolyaTreeDensityTransformer), PolyaTreeDensityTransformer.Read),
        (9, typeof(RuleCheckTransformer), RuleCheckTransformer.Read),
        (10, typeof(TimeToEventTransformer), TimeToEventTransformer.Read),
        (11, typeof(PolyaTreeRegressionTransformer), PolyaTreeRegressionTransformer.Read),
        (12, typeof(ShrinkageTransformer), ShrinkageTransformer.Read),
        (13, typeof(CurveDiscriminantTransformer), CurveDiscriminantTransformer.Read),
        (14, typeof(CurveDenoisingTransformer), CurveDenoisingTransformer.Read),
    ];

    // This version never moves: the bytes carry their own, which gives a clearer error.
    private static VersionInfo Version => new(
        "TREEFLOW", 0x00010001, 0x00010001, 0x00010001, loaderAssemblyName: typeof(TransformerStore).Assembly.GetName().Name, loaderSignature: LoaderSignature);

    public static byte[] ToBytes(TreeFlowTransformer transformer) => ModelFile.Write(writer =>
    {
        writer.Write(Kinds.Single(kind => kind.Type == transformer.GetType()).Tag);
        transformer.Record.Write(writer);
        transformer.Write(writer);
    });

    public static TreeFlowTransformer FromBytes(ReadOnlyMemory<byte> bytes, Host host) => ModelFile.Read(bytes, reader =>
    {
        int tag = reader.ReadInt32();
        var read = Array.Find(Kinds, kind => kind.Tag == tag).Read;
        if (read is null)
        {
            throw new InvalidDataException($"The saved model holds a stage of kind {tag}, which this MLNet.TreeFlow does not have. "
                + "Update the MLNet.TreeFlow package.");
        }
        return read(reader, FitRecord.Read(reader, host));
    });

    public static void Save(TreeFlowTransformer transformer, ModelSaveContext context)
    {
        byte[] bytes = ToBytes(transformer);
        context.SetVersionInfo(Version);
        context.Writer.Write(bytes.Length);
        context.Writer.Write(bytes);
    }

    // ML.NET finds this method by its name and parameters.
    internal static ITransformer Create(IHostEnvironment environment, ModelLoadContext context)
    {
        context.CheckAtModel(Version);
        Stream stream = context.Reader.BaseStream;
        ModelReader.Require(stream.Length - stream.Position >= sizeof(int), "it ends too soon");
        int length = context.Reader.ReadInt32();
        ModelReader.Require(length >= 0 && length <= stream.Length - stream.Position, "its length is not the one recorded");
        return FromBytes(context.Reader.ReadBytes(length), new Host(environment));
    }
}
