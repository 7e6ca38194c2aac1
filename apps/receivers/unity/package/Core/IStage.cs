namespace Sceneshare
{
    /// <summary>
    /// What shows the scene. It is called only from Receiver.Pump. An entry may name a mesh or a material that comes
    /// later, and nothing is removed while an entry on the stage names it.
    /// </summary>
    internal interface IStage
    {
        void AddAsset(Asset asset);

        /// <summary>The asset may have been named and never added.</summary>
        void RemoveAsset(string hash);

        /// <summary>Adds or changes a material. It is called again when an image of the material has been added.</summary>
        void SetMaterial(Surface material);

        void RemoveMaterial(string id);

        /// <summary>Adds or changes a node, and sets its View. Place follows.</summary>
        void SetNode(Node node);

        /// <summary>The position has the origin offset subtracted. The rotation is the node's.</summary>
        void Place(Node node, Double3 position);

        void RemoveNode(Node node);
    }
}
