// The display's own pointer. Unlike WebDriver's, it clicks whatever has come to be under it.
import { shown } from './app.mjs';
import { run } from './desktop.mjs';
import { until } from './window.mjs';

export class Pointer {
  constructor(window) {
    this.window = window;
  }

  /** Rests on the middle of what `window.find` finds. */
  async restOn(target) {
    const element = await this.window.find(target);
    const middle = (element) => {
      const { x, y, width, height } = element.getBoundingClientRect();
      return [x + width / 2, y + height / 2].map(Math.round);
    };
    const { id } = await shown();
    // A row that has just been scrolled to has no buttons to hover over until its first paint.
    await until(`the pointer on ${target}`, async () => {
      this.place = await this.window.evaluate(middle, element);
      const [x, y] = this.place;
      await run(
        'xdotool',
        [x - 1, x].flatMap((x) => ['mousemove', '--window', id, String(x), String(y)]),
      );
      return this.window.evaluate((it) => it.matches(':hover'), element);
    });
  }

  /** The label of the button that a click would reach, and how far down the window it is. */
  aim() {
    const describe = (x, y) => {
      const button = document.elementFromPoint(x, y).closest('button');
      return button && { label: button.getAttribute('aria-label'), top: button.getBoundingClientRect().top };
    };
    return this.window.evaluate(describe, ...this.place);
  }

  click() {
    return run('xdotool', ['click', '1']);
  }
}
