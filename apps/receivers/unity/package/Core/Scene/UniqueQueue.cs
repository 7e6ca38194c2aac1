using System.Collections.Generic;

namespace Sceneshare
{
    /// <summary>A queue that ignores an id that is already waiting.</summary>
    internal sealed class UniqueQueue
    {
        readonly Queue<string> order = new Queue<string>();
        readonly HashSet<string> waiting = new HashSet<string>();

        public int Count => order.Count;

        public void Enqueue(string id)
        {
            if (waiting.Add(id)) order.Enqueue(id);
        }

        public string Dequeue()
        {
            string id = order.Dequeue();
            waiting.Remove(id);
            return id;
        }
    }
}
